"""Which links must grow, on the deployed routes and after re-planning."""

"""Several sources of one network to one draft."""

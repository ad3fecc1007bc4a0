"""From interface counters to an estimate, and to a plan for all the traffic that fits them."""

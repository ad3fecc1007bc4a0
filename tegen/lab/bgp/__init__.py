"""The operator and the customers that a build with `te.steer: bgp` takes for granted."""

"""An import into the folder of an earlier one, which keeps what was edited since."""

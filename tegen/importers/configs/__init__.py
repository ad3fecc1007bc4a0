"""Saved configs, as Oxidized or RANCID keep them."""

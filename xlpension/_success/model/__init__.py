"""Luković and Marinković's model: the chance that a fund buys a promised pension."""

"""Pay an offer. It reads only what the offer stores, so no change to the top-up model can move a payment."""

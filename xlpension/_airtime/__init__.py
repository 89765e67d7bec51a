"""A pension saved from spending on airtime."""

"""Each member's top-up, on moving from a defined-benefit fund to a provident fund."""

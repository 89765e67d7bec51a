"""Six benefit designs under stochastic markets."""

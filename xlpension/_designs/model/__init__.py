"""The model of "Devil in the Detail": six benefit designs under stochastic markets."""

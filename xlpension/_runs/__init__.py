"""The jobs other than the top-ups, each from input to result, with the record that a reviewer needs."""

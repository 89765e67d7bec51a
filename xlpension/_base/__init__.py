"""What every other folder stands on: errors, quantities, arrays, saving and progress."""

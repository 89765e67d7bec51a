"""Interest, life tables, annuities and tax, on arrays."""

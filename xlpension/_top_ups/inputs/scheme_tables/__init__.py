"""A reader for each of the scheme's tables. own_tables.py lists them."""

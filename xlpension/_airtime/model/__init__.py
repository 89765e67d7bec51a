"""Odiwuor and Were's model: entry-age funding, and a pension saved from airtime."""

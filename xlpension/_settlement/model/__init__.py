"""Who is paid what, in whole cents."""

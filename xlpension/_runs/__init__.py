"""What every job does alike: its record, its options, its result in Python and its CSV."""

"""The chance that a fund matches a promised pension."""

"""Life tables and life annuities. Their model is in _actuarial, since other jobs use it too."""

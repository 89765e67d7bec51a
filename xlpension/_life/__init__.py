"""Life tables and life annuities. Its model is in _actuarial, since other jobs use it too."""

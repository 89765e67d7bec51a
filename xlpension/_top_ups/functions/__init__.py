"""The worksheet functions."""

from xlpension._top_ups.functions import members, studies

__all__ = ["members", "studies"]

"""The ribbon's door. Installed add-ins call these by this module's name, so it can never move."""

from xlpension._top_ups.buttons import check_members, make_report

__all__ = ["check_members", "make_report"]

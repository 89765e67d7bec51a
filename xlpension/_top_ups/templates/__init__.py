"""One member's decision, and the institution's schedule."""

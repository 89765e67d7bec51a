"""The terms of a payment, and the payments that have been made already, checked."""

"""Setting Excel up: new templates, the add-in and its check. It knows every job."""

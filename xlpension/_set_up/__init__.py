"""Setting Excel up: new templates, the add-in and its check. These gather what every job offers."""

"""What this app shows on a record's page."""

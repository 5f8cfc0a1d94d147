"""What makes SQLite and PostgreSQL behave alike, and fast."""

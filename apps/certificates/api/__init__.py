"""The REST routes of approval and of certificates."""

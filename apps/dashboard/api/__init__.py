"""The REST routes that join apps."""

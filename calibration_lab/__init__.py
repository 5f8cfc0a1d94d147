"""Wiring only: settings, routes, the Celery app and the command entry point."""

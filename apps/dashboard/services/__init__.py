"""Queries that join apps."""

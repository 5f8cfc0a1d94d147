"""Panels that draw on several apps."""

"""The REST routes of power curves, assessments and comparisons."""

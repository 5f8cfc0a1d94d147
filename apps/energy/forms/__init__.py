"""The forms of power curves, assessments and comparisons."""

"""The REST routes of procedures, runs and calibrations."""

"""The pages of procedures, runs and calibrations."""

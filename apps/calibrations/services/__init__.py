"""Every change to runs and calibrations."""

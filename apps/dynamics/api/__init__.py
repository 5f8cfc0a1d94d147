"""The routes of dynamic tests and of the overspeeding calculators."""

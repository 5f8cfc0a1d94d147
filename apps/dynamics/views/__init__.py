"""The pages of dynamic tests and of the overspeeding calculators."""

"""Overspeeding calculators: their inputs and answers, which pages and routes share. They store nothing."""

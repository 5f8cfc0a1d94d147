"""Every change to signals and verdicts."""

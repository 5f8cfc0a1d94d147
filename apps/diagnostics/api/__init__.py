"""The REST routes of signals and rotor checks."""

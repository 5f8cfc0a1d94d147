"""The pages of signals and rotor checks."""

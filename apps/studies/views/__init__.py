"""The pages of the rotor studies."""

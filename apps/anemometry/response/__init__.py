"""How a rotor answers a changing wind: its dynamic constants, and the bias that turbulence gives its mean."""

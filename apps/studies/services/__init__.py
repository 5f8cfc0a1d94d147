"""The rotor studies, and what they take from the lab's records."""

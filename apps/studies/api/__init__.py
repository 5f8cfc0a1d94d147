"""Routes of the rotor studies. None of them stores anything."""

"""The forms of procedures, of entering a run and of correcting it."""

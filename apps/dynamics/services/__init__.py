"""Every change to a dynamic test, and the constants that follow from them."""

"""What people call quantities, units and dates. Data only: a new spelling is added here and nowhere else.

Words are in lower case without accents. One that ends in `*` also matches inside a compound.
"""

"""The whole lab in one archive, which any later release restores on either database."""

"""Every change to certificates and signing keys."""

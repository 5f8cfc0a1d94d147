"""The pages of review, certificates and signing keys."""

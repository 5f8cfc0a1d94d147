"""The pages that join apps."""

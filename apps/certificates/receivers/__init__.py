from . import cautions, public_check, watching

__all__ = ["cautions", "public_check", "watching"]

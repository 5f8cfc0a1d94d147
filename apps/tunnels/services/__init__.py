from .conditions import factors_of, floor_of, terms_of

__all__ = ["factors_of", "floor_of", "terms_of"]

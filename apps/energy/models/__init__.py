from .curve import PowerCurve

__all__ = ["PowerCurve"]

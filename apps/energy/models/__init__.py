from .assessment import AepAssessment, AssessmentStatus, Basis
from .curve import PowerCurve

__all__ = ["AepAssessment", "AssessmentStatus", "Basis", "PowerCurve"]

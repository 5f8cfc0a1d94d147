from apps.core import jobs
from apps.core.models import Job


def run_now(kind: str, subject_id: int) -> None:
    """Do a job at once, because the next step needs its result."""
    jobs.run(Job.objects.get(kind=kind, subject_id=subject_id).pk)

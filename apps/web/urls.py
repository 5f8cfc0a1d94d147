from django.urls import path

from .api.audit import AuditEntries
from .api.views import routes
from .history import AuditTrail
from .views import system

api = routes(audit_entries=AuditEntries)
pages = [
    path("health/", system.health, name="health"),
    path("scripts/plotly.js", system.plotly_script, name="plotly"),
    path("audit/", AuditTrail.as_view(), name="audit"),
    path("jobs/<int:pk>/retry/", system.RetryJob.as_view(), name="job-retry"),
]

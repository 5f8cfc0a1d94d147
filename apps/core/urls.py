from django.urls import path

from . import views
from .api.audit import AuditEntries
from .api.views import routes
from .pages.history import AuditTrail

api = routes(audit_entries=AuditEntries)
pages = [
    path("health/", views.health, name="health"),
    path("scripts/plotly.js", views.plotly_script, name="plotly"),
    path("audit/", AuditTrail.as_view(), name="audit"),
    path("jobs/<int:pk>/retry/", views.RetryJob.as_view(), name="job-retry"),
]

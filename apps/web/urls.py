from django.urls import path
from rest_framework.routers import SimpleRouter

from .api.audit import AuditEntryViewSet
from .views import audit, system

router = SimpleRouter()
router.register("audit-entries", AuditEntryViewSet, basename="api-audit_entries")

api_urlpatterns = router.urls
urlpatterns = [
    path("health/", system.health, name="health"),
    path("scripts/plotly.js", system.plotly_script, name="plotly"),
    path("audit/", audit.AuditEntryListView.as_view(), name="audit"),
    path("jobs/<int:pk>/retry/", system.JobRetryView.as_view(), name="job-retry"),
]

from django.urls import include, path
from drf_spectacular.views import SpectacularSwaggerSplitView

from apps.accounts import urls as accounts
from apps.calibrations import urls as calibrations
from apps.certificates import urls as certificates
from apps.dashboard import urls as dashboard
from apps.diagnostics import urls as diagnostics
from apps.dynamics import urls as dynamics
from apps.energy import urls as energy
from apps.instruments import urls as instruments
from apps.studies import urls as studies
from apps.trends import urls as trends
from apps.tunnels import urls as tunnels
from apps.web import urls as web
from apps.web.api.published import PublishedSchema

api = [
    path("schema/", PublishedSchema.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="schema"), name="api-docs"),
    *web.api_urlpatterns,
    *accounts.api_urlpatterns,
    *instruments.api_urlpatterns,
    *tunnels.api_urlpatterns,
    *calibrations.api_urlpatterns,
    *diagnostics.api_urlpatterns,
    *trends.api_urlpatterns,
    *energy.api_urlpatterns,
    *studies.api_urlpatterns,
    *dynamics.api_urlpatterns,
    *certificates.api_urlpatterns,
    *dashboard.api_urlpatterns,
]
urlpatterns = [
    path("api/v1/", include(api)),
    *web.urlpatterns,
    *accounts.urlpatterns,
    *instruments.urlpatterns,
    *tunnels.urlpatterns,
    *calibrations.urlpatterns,
    *diagnostics.urlpatterns,
    *trends.urlpatterns,
    *energy.urlpatterns,
    *studies.urlpatterns,
    *dynamics.urlpatterns,
    *certificates.urlpatterns,
    *dashboard.urlpatterns,
]

handler400 = "apps.web.error_pages.bad_request"
handler403 = "apps.web.error_pages.forbidden"
handler404 = "apps.web.error_pages.not_found"
handler500 = "apps.web.error_pages.server_error"

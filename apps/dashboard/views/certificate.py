from collections.abc import Iterable

from apps.certificates import panels as certificate_panels
from apps.certificates.models import Certificate
from apps.certificates.tables import certificate_state
from apps.trends.panels import doubts as doubt_panels
from apps.web.panels import Panel
from apps.web.values import Link, State
from apps.web.views.detail import JoinedDetailView


class CertificateDetailView(JoinedDetailView[Certificate]):
    model = Certificate
    template_name = "dashboard/certificate.html"

    def get_states(self) -> list[State]:
        return [certificate_state(self.object)]

    def get_actions(self) -> list[Link]:
        return certificate_panels.actions(self.object, self.user)

    def get_named_panels(self) -> dict[str, Iterable[Panel]]:
        certificate = self.object
        user = self.user
        itself = Certificate.objects.filter(pk=certificate.pk)
        return {
            "status": certificate_panels.notices(certificate, user),
            "tunnel_doubt": doubt_panels.on_result(certificate.calibration, itself, user),
            "files": certificate_panels.files(certificate),
            "constants": certificate_panels.constants(certificate),
            "facts": certificate_panels.facts(certificate, user),
        }

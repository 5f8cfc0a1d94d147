from rest_framework import serializers

from apps.accounts.models import Customer
from apps.calibrations.models import Calibration
from apps.core.roles import STAFF
from apps.instruments.models import AnemometerModel
from apps.web.api.serializers import Number, Strict, VisibleRelation

from ..documents.content import version_of
from ..models import Certificate
from ..services import documents, issuing, telling


class CertificateSerializer(serializers.ModelSerializer):
    anemometer = serializers.IntegerField(source="calibration.anemometer_id")
    sha256 = serializers.CharField(
        source="pdf.sha256", allow_null=True, default=None, help_text="Of the PDF."
    )
    formats = serializers.SerializerMethodField(help_text="Those that can be downloaded.")
    error = serializers.SerializerMethodField(help_text="For staff: why its files could not be made.")
    verify_url = serializers.CharField(source="content.verify_url")
    sample = serializers.BooleanField(
        source="content.sample", help_text="Made by the sample lab from simulated data."
    )
    amendment = serializers.DictField(source="content.amendment", allow_null=True)
    deviation_note = serializers.CharField(
        source="content.procedure.deviation_note", help_text="As the certificate prints it."
    )
    content_version = serializers.SerializerMethodField(help_text="Of the shape of its frozen content.")
    notice = serializers.SerializerMethodField(
        help_text="In the reply to a change: why you must tell the customer yourself; "
        "empty if an email goes out. Null otherwise."
    )

    class Meta:
        model = Certificate
        fields = (
            "id",
            "number",
            "revision",
            "status",
            "sha256",
            "calibration",
            "anemometer",
            "customer",
            "issued_on",
            "formats",
            "refusals",
            "verify_url",
            "sample",
            "replaces",
            "amendment",
            "deviation_note",
            "content_version",
            "withdrawn_at",
            "withdrawal_reason",
            "error",
            "notice",
        )

    def get_content_version(self, certificate: Certificate) -> int:
        return version_of(certificate.content)

    def get_notice(self, certificate: Certificate) -> str | None:
        if self.context["request"].method != "POST":
            return None
        return telling.why_untold(certificate.customer)

    def get_error(self, certificate: Certificate) -> str:
        return certificate.error if self.context["user"].role in STAFF else ""

    def get_formats(self, certificate: Certificate) -> list[str]:
        return documents.available(certificate)


def _text(help_text: str) -> serializers.CharField:
    return serializers.CharField(
        required=False, allow_blank=True, allow_null=True, max_length=2000, help_text=help_text
    )


class ApprovalSerializer(Strict):
    deviation_note = _text(
        "Required where `conforms` is false, or the rotor or the tunnel has a finding. "
        "The certificate prints it. A revision without it says that the earlier note no longer applies."
    )
    mounting_diameter_mm = Number(required=False, allow_null=True, help_text="If the run lacks it.")
    change = _text("For a corrected run that has a certificate. By default, the new values.")
    reason = _text("For the same. By default, the reasons given for the corrections.")


class AmendmentSerializer(Strict):
    change = serializers.CharField(max_length=2000)
    reason = serializers.CharField(max_length=2000)
    deviation_note = _text(
        "By default the note stays; an empty one removes it. Required where a finding has arisen since."
    )


class BatchSerializer(Strict):
    calibrations = serializers.ListField(
        child=VisibleRelation(queryset=Calibration.objects.all()), max_length=issuing.MAX_BATCH
    )


class IssuedSerializer(serializers.Serializer):
    certificates = CertificateSerializer(many=True)


class ExternalSerializer(Strict):
    file = serializers.FileField()
    model = VisibleRelation(queryset=AnemometerModel.objects.all(), required=False, allow_null=True)
    customer = VisibleRelation(queryset=Customer.objects.all(), required=False, allow_null=True)

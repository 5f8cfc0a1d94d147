from typing import Any
from urllib.parse import quote

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.models import Customer
from apps.accounts.services import outbox
from apps.calibrations.api.serializers import CalibrationSerializer
from apps.calibrations.models import Calibration
from apps.core import jobs
from apps.core.models import Job
from apps.core.record import Record
from apps.core.roles import SIGNATORIES, STAFF
from apps.instruments.models import AnemometerModel
from apps.web.api.serializers import Number, ReasonSerializer, Strict, VisibleRelation
from apps.web.api.views import LabAPIView, ReadOnlyRecordViewSet

from .documents.content import version_of
from .documents.formats import FORMATS
from .filtersets import CertificateFilterSet
from .models import Certificate
from .services import documents, external, issuing, telling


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


class CalibrationApproveAPIView(LabAPIView):
    model = Calibration
    roles = SIGNATORIES
    serializer_class = CertificateSerializer

    @extend_schema(request=ApprovalSerializer, responses={201: CertificateSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Approve a calibration. Poll the certificate until its status is `issued`."""
        calibration = self.get_object()
        values = {name: value for name, value in self.valid(ApprovalSerializer).items() if value is not None}
        return self.reply(
            issuing.approve(self.user, calibration, outbox.origin_of(request), **values), status=201
        )


class CalibrationApproveBatchAPIView(LabAPIView):
    model = Calibration
    roles = SIGNATORIES
    serializer_class = IssuedSerializer

    def versioned_records(self) -> list[Record]:
        return list(self.valid(BatchSerializer)["calibrations"]) if self.request.method == "POST" else []

    @extend_schema(
        request=BatchSerializer, responses={201: IssuedSerializer}, operation_id="calibrations_approve_batch"
    )
    def post(self, request: Request) -> Response:
        """Approve conforming calibrations: all of them, or none. If-Match lists the ETag of each."""
        issued = issuing.approve_batch(
            self.user, self.valid(BatchSerializer)["calibrations"], outbox.origin_of(request)
        )
        return self.reply({"certificates": issued}, status=201)


class DraftAPIView(LabAPIView):
    model = Calibration
    roles = SIGNATORIES

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> Any:
        """The certificate as it would be: watermarked, unnumbered and unsigned."""
        return documents.draft(self.user, self.get_object())


class CalibrationImportAPIView(LabAPIView):
    model = Calibration
    roles = STAFF
    serializer_class = CalibrationSerializer
    parser_classes = [MultiPartParser]

    @extend_schema(request=ExternalSerializer, responses={201: CalibrationSerializer})
    def post(self, request: Request) -> Response:
        """Import another lab's IEA Wind Task 43 file. Instrument, model and customer are added if new."""
        return self.reply(external.import_task43(self.user, **self.valid(ExternalSerializer))[0], status=201)


def _download(key: str) -> Any:
    def route(self: LabAPIView, request: Request, pk: str) -> Any:
        return documents.download(self.get_object(), key)

    route.__name__ = key
    route.__doc__ = f"The {FORMATS[key].label} file; 409 with the reason if there is none."
    media_type = FORMATS[key].media_type
    content = OpenApiTypes.OBJECT if media_type == "application/json" else OpenApiTypes.BINARY
    return extend_schema(responses={(200, media_type): content})(action(["get"], detail=True)(route))


class CertificateViewSet(ReadOnlyRecordViewSet):
    """An issued certificate never changes. An amendment is a new revision with the same number."""

    model = Certificate
    serializer_class = CertificateSerializer
    filterset_class = CertificateFilterSet

    pdf, iea43, dcc, csv = map(_download, ("pdf", "iea43", "dcc", "csv"))

    def get_queryset(self) -> Any:
        return super().get_queryset().select_related("pdf", "calibration")

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY}, filters=True)
    @action(["get"], detail=False)
    def zip(self, request: Request) -> Any:
        """Every format of the certificates that the list's filters find, up to 1000."""
        response = documents.archive(self.filter_queryset(self.get_queryset()))
        if ignored := self.ignored_parameters():
            response["Ignored-Parameters"] = ", ".join(quote(name) for name in ignored)
        return response

    @extend_schema(request=AmendmentSerializer, responses={201: CertificateSerializer})
    @action(["post"], detail=True)
    def amend(self, request: Request, pk: str) -> Response:
        """Issue the same result again, with the names and details that the records hold now."""
        certificate = self.get_object()
        origin = outbox.origin_of(request)
        return self.reply(
            issuing.amend(self.user, certificate, origin, **self.valid(AmendmentSerializer)), status=201
        )

    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True)
    def withdraw(self, request: Request, pk: str) -> Response:
        """Declare it void, with a `reason`."""
        certificate = self.get_object()
        origin = outbox.origin_of(request)
        return self.reply(issuing.withdraw(self.user, certificate, origin, **self.valid(ReasonSerializer)))

    @extend_schema(request=None)
    @action(["post"], detail=True, roles=STAFF)
    def retry(self, request: Request, pk: str) -> Response:
        """Try again to make the files of a certificate that has an `error`."""
        return self.reply(
            jobs.retry(self.user, Job.objects.filter(kind=issuing.RENDER, subject_id=self.get_object().pk))
        )

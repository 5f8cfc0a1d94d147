from urllib.parse import quote

from django.db.models import QuerySet
from django.http import FileResponse, HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.services import outbox
from apps.calibrations.api.serializers import CalibrationSerializer
from apps.calibrations.models import Calibration
from apps.core import jobs
from apps.core.models import Job
from apps.core.record import Record
from apps.core.roles import SIGNATORIES, STAFF
from apps.web.api.serializers import ReasonSerializer
from apps.web.api.views import LabAPIView, ReadOnlyRecordViewSet

from ..documents.formats import FORMATS
from ..filtersets import CertificateFilterSet
from ..models import Certificate
from ..services import documents, external, issuing
from .serializers import (
    AmendmentSerializer,
    ApprovalSerializer,
    BatchSerializer,
    CertificateSerializer,
    ExternalSerializer,
    IssuedSerializer,
)


class CalibrationApproveAPIView(LabAPIView[Calibration]):
    model = Calibration
    roles = SIGNATORIES
    serializer_class = CertificateSerializer

    @extend_schema(request=ApprovalSerializer, responses={201: CertificateSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Approve a calibration. Poll the certificate until its status is `issued`."""
        calibration = self.get_object()
        values = {name: value for name, value in self.valid(ApprovalSerializer).items() if value is not None}
        certificate = issuing.approve(self.user, calibration, outbox.origin_of(request), **values)
        return self.reply(certificate, status=201)


class CalibrationApproveBatchAPIView(LabAPIView[Calibration]):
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


class CalibrationDraftAPIView(LabAPIView[Calibration]):
    model = Calibration
    roles = SIGNATORIES

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The certificate as it would be: watermarked, unnumbered and unsigned."""
        return documents.draft(self.user, self.get_object())


class CalibrationImportAPIView(LabAPIView[Calibration]):
    model = Calibration
    roles = STAFF
    serializer_class = CalibrationSerializer
    parser_classes = [MultiPartParser]

    @extend_schema(request=ExternalSerializer, responses={201: CalibrationSerializer})
    def post(self, request: Request) -> Response:
        """Import another lab's IEA Wind Task 43 file. Instrument, model and customer are added if new."""
        calibration = external.import_task43(self.user, **self.valid(ExternalSerializer))[0]
        return self.reply(calibration, status=201)


class CertificateViewSet(ReadOnlyRecordViewSet[Certificate]):
    """An issued certificate never changes. An amendment is a new revision with the same number."""

    model = Certificate
    serializer_class = CertificateSerializer
    filterset_class = CertificateFilterSet

    def get_queryset(self) -> QuerySet[Certificate]:
        return super().get_queryset().select_related("pdf", "calibration")

    @extend_schema(responses={(200, FORMATS["pdf"].media_type): OpenApiTypes.BINARY})
    @action(["get"], detail=True)
    def pdf(self, request: Request, pk: str) -> HttpResponse:
        """The PDF file; 409 with the reason if there is none."""
        return documents.download(self.get_object(), "pdf")

    @extend_schema(responses={(200, FORMATS["iea43"].media_type): OpenApiTypes.OBJECT})
    @action(["get"], detail=True)
    def iea43(self, request: Request, pk: str) -> HttpResponse:
        """The IEA Task 43 JSON file; 409 with the reason if there is none."""
        return documents.download(self.get_object(), "iea43")

    @extend_schema(responses={(200, FORMATS["dcc"].media_type): OpenApiTypes.BINARY})
    @action(["get"], detail=True)
    def dcc(self, request: Request, pk: str) -> HttpResponse:
        """The DCC XML file; 409 with the reason if there is none."""
        return documents.download(self.get_object(), "dcc")

    @extend_schema(responses={(200, FORMATS["csv"].media_type): OpenApiTypes.BINARY})
    @action(["get"], detail=True)
    def csv(self, request: Request, pk: str) -> HttpResponse:
        """The CSV file; 409 with the reason if there is none."""
        return documents.download(self.get_object(), "csv")

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY}, filters=True)
    @action(["get"], detail=False)
    def zip(self, request: Request) -> FileResponse:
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
        job = Job.objects.filter(kind=issuing.RENDER, subject_id=self.get_object().pk)
        return self.reply(jobs.retry(self.user, job))

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.web.api.serializers import ReasonSerializer
from apps.web.api.views import ReadOnlyRecordViewSet

from ..filtersets import TunnelDoubtFilterSet
from ..models import TunnelDoubt
from ..services import doubt_notices, doubts


class FailedReferenceRunSerializer(serializers.Serializer):
    calibration = serializers.IntegerField()
    run = serializers.IntegerField(allow_null=True, help_text="Null for an imported result.")
    performed_at = serializers.DateTimeField()
    shift_mps = serializers.FloatField()
    centre_mps = serializers.FloatField()
    limit_mps = serializers.FloatField()
    fault = serializers.CharField(help_text="beyond_limits or one_sided")
    tilt_mps = serializers.FloatField(allow_null=True)
    tilt_centre_mps = serializers.FloatField(allow_null=True)
    tilt_limit_mps = serializers.FloatField(allow_null=True)
    tilted = serializers.BooleanField(default=False, help_text="Whether the fault is the tilt's.")


class TunnelDoubtSerializer(serializers.ModelSerializer):
    evidence = FailedReferenceRunSerializer(many=True)

    class Meta:
        model = TunnelDoubt
        fields = (
            "id",
            "tunnel",
            "after",
            "until",
            "status",
            "evidence",
            "created_at",
            "cleared_by",
            "cleared_at",
            "clearing_reason",
        )


class ClearDoubtSerializer(ReasonSerializer):
    tunnel_was_at_fault = serializers.BooleanField(
        default=False, help_text="If so, runs within the span still need a deviation note."
    )


class DoubtedCertificateSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    number = serializers.CharField()
    revision = serializers.IntegerField()
    calibration = serializers.IntegerField(source="calibration_id")
    customer = serializers.IntegerField(source="customer_id")
    customer_name = serializers.CharField(source="customer.name")
    issued_before_known = serializers.BooleanField(
        source="is_silent", help_text="If so, it does not state the doubt."
    )


class TunnelDoubtViewSet(ReadOnlyRecordViewSet[TunnelDoubt]):
    """A failed reference run raises one. It stands until a signatory clears it."""

    model = TunnelDoubt
    serializer_class = TunnelDoubtSerializer
    filterset_class = TunnelDoubtFilterSet

    @extend_schema(request=ClearDoubtSerializer)
    @action(["post"], detail=True)
    def clear(self, request: Request, pk: str) -> Response:
        """Changes no certificate and tells no customer."""
        return self.reply(doubts.clear(self.user, self.get_object(), **self.valid(ClearDoubtSerializer)))

    @extend_schema(responses=DoubtedCertificateSerializer(many=True), filters=False)
    @action(["get"], detail=True)
    def certificates(self, request: Request, pk: str) -> Response:
        """The certificates in force whose runs lie within its span."""
        page = self.paginate_queryset(doubt_notices.certificate_rows(self.get_object()))
        return self.get_paginated_response(DoubtedCertificateSerializer(page, many=True).data)

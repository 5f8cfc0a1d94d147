from typing import Any

from django.core.exceptions import ValidationError
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core import services
from apps.core.record import Record
from apps.web.api.serializers import RecordSerializer, Strict
from apps.web.api.views import LabAPIView, ReadOnlyRecordViewSet, RecordViewSet

from .filtersets import ApiTokenFilterSet, CustomerFilterSet, UserFilterSet
from .models import ApiToken, Customer, Laboratory, Message, MessageStatus, User
from .services import handed_out, outbox, second_factor, tokens, users


class LaboratorySerializer(RecordSerializer):
    class Meta:
        model = Laboratory
        fields = (
            "id",
            "name",
            "address",
            "country",
            "email",
            "accreditation_id",
            "time_zone",
            "public_url",
            "certificate_prefix",
            "certificate_wording",
            "allow_self_approval",
            "second_factor_required_of",
        )


class LaboratoryAPIView(LabAPIView[Laboratory]):
    """The lab's name and settings."""

    model = Laboratory
    serializer_class = LaboratorySerializer
    watches_parts = False

    def versioned_records(self) -> list[Record]:
        return [Laboratory.current()]

    def get(self, request: Request) -> Response:
        return self.reply(Laboratory.current())

    def patch(self, request: Request) -> Response:
        lab = Laboratory.current()
        vars(lab).update(self.valid(LaboratorySerializer, partial=True))
        return self.reply(services.save(self.user, lab))


class CustomerSerializer(RecordSerializer):
    class Meta:
        model = Customer
        fields = ("id", "name", "address", "recalibration_months", "created_at")


class CustomerViewSet(RecordViewSet[Customer]):
    model = Customer
    serializer_class = CustomerSerializer
    filterset_class = CustomerFilterSet


class TokenSerializer(RecordSerializer):
    status = serializers.CharField(read_only=True)

    class Meta:
        model = ApiToken
        read_only_fields = ("prefix", "revoked_at", "last_used_at", "created_at")
        fields: tuple[str, ...] = (
            "id",
            "user",
            "name",
            "read_only",
            "expires_at",
            "status",
            *read_only_fields,
        )
        extra_kwargs = {"user": {"required": False, "help_text": "An admin may name another user."}}


class PasswordLinkSerializer(serializers.ModelSerializer):
    user = serializers.IntegerField(source="recipient_id")

    class Meta:
        model = Message
        fields = ("id", "user", "created_at")


class HandedOutSerializer(serializers.Serializer):
    tokens = TokenSerializer(many=True)
    password_links = PasswordLinkSerializer(many=True)


class RevokeHandedOutSerializer(Strict):
    tokens = serializers.ListField(child=serializers.IntegerField(), required=False)
    password_links = serializers.ListField(child=serializers.IntegerField(), required=False)


class UserSerializer(RecordSerializer):
    has_second_factor = serializers.BooleanField(read_only=True)
    revoke_handed_out = serializers.BooleanField(
        write_only=True,
        required=False,
        help_text="When an admin is switched off or gets another role: revoke what they made for others.",
    )
    handed_out = HandedOutSerializer(
        read_only=True,
        allow_null=True,
        help_text="In the reply that takes an admin's rights away: what they made for others.",
    )

    class Meta:
        model = User
        fields = (
            "id",
            "username",
            "full_name",
            "email",
            "role",
            "customer",
            "is_active",
            "has_second_factor",
            "created_at",
            "revoke_handed_out",
            "handed_out",
        )

    def update(self, instance: User, validated_data: dict[str, Any]) -> User:
        self.revoking = validated_data.pop("revoke_handed_out", False)
        return super().update(instance, validated_data)

    def store(self, record: User) -> User:
        still_working = handed_out.save_user(self.context["user"], record, self.revoking)
        vars(record)["handed_out"] = still_working  # For the reply alone.
        return record


class UserViewSet(mixins.CreateModelMixin, mixins.UpdateModelMixin, ReadOnlyRecordViewSet[User]):
    """Users are switched off, never deleted. A new one has no password until invited."""

    model = User
    serializer_class = UserSerializer
    watches_parts = False
    filterset_class = UserFilterSet

    @extend_schema(
        request=None,
        responses=inline_serializer(
            "Invitation",
            {"emailed": serializers.BooleanField(), "link": serializers.URLField(required=False)},
        ),
    )
    @action(["post"], detail=True, shown_once=("link",))
    def invite(self, request: Request, pk: str) -> Response:
        """Email a link that sets the password, or return it where no email can be sent."""
        message = users.invite(self.user, self.get_object(), outbox.origin_of(request))
        if message.status == MessageStatus.QUEUED:
            return Response({"emailed": True})
        return Response({"emailed": False, "link": outbox.link_of(message)})

    @extend_schema(request=None)
    @action(["post"], detail=True, url_path="reset-second-factor")
    def reset_second_factor(self, request: Request, pk: str) -> Response:
        """For a user who has lost both the phone and the recovery codes."""
        return self.reply(second_factor.reset(self.user, self.get_object()))

    @extend_schema(responses=HandedOutSerializer)
    @action(["get"], detail=True, url_path="handed-out")
    def list_handed_out(self, request: Request, pk: str) -> Response:
        """The tokens and password links that this user made for others, and that still work."""
        return self.reply(handed_out.by(self.get_object()), HandedOutSerializer)

    @extend_schema(request=RevokeHandedOutSerializer, responses=HandedOutSerializer)
    @action(["post"], detail=True, url_path="revoke-handed-out")
    def revoke_handed_out(self, request: Request, pk: str) -> Response:
        """Revoke those with the given ids, or with an empty body all. The reply lists what still works."""
        maker = self.get_object()
        chosen = handed_out.by(maker)
        if ids := self.valid(RevokeHandedOutSerializer):
            chosen = chosen.only(ids.get("tokens", []), ids.get("password_links", []))
        handed_out.revoke(self.user, maker, chosen)
        return self.reply(handed_out.by(maker), HandedOutSerializer)


class NewTokenSerializer(TokenSerializer):
    token = serializers.CharField(required=False, help_text="In the first reply alone.")

    class Meta(TokenSerializer.Meta):
        fields = (*TokenSerializer.Meta.fields, "token")


class ApiTokenViewSet(ReadOnlyRecordViewSet[ApiToken]):
    """Your own tokens; an admin sees everyone's."""

    model = ApiToken
    serializer_class = TokenSerializer
    shown_once = ("token",)
    filterset_class = ApiTokenFilterSet

    @extend_schema(responses={201: NewTokenSerializer})
    def create(self, request: Request) -> Response:
        values: dict[str, Any] = {"user": self.user} | self.valid(TokenSerializer)
        own_end = getattr(request.auth, "expires_at", None)
        if own_end and (values.get("expires_at") is None or values["expires_at"] > own_end):
            raise ValidationError({"expires_at": "A new token cannot outlive the one that makes it."})
        token, secret = tokens.create(self.user, **values)
        return Response(self.reply(token).data | {"token": secret}, status=201)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def revoke(self, request: Request, pk: str) -> Response:
        """Programs that use it stop working at once."""
        return self.reply(tokens.revoke(self.user, self.get_object()))

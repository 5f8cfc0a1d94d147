from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar, cast

from django.db.models import QuerySet
from rest_framework import generics, mixins, permissions, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core import audit, freshness, idempotency, services
from apps.core.errors import OutOfDate
from apps.core.record import Record
from apps.core.roles import STAFF, Roles

from ..filtersets import unknown_parameters
from ..users import User
from .versions import Version

RecordT = TypeVar("RecordT", bound=Record)
LIST_PARAMETERS = ("page", "page_size", "ordering", "format")


class LabAPIView(generics.GenericAPIView[RecordT]):
    """Checks the role, runs each change in one transaction and honours Idempotency-Key and If-Match."""

    # An action may set these in its decorator.
    roles: Roles | None = None
    stores = True

    model: type[RecordT]
    # Shown in the first reply alone, and never stored for a repeat.
    shown_once: tuple[str, ...] = ()
    # Whether a change to a part of the record, such as to a point of a run, gives it a new ETag.
    watches_parts = True

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def allowed_roles(self) -> Roles:
        if self.roles is not None:
            return self.roles
        return self.model.readers if self.request.method in permissions.SAFE_METHODS else self.model.writers

    def get_queryset(self) -> QuerySet[RecordT]:
        return self.model.visible_to(self.user)

    def get_serializer_context(self) -> dict[str, Any]:
        return {**super().get_serializer_context(), "user": self.user}

    def valid(self, serializer: type[serializers.Serializer], partial: bool = False) -> dict[str, Any]:
        """The request's body, once `serializer` has accepted it."""
        bound = serializer(data=self.request.data, context=self.get_serializer_context(), partial=partial)
        bound.is_valid(raise_exception=True)
        return dict(bound.validated_data)

    def reply(
        self, content: object, serializer: type[serializers.BaseSerializer] | None = None, status: int = 200
    ) -> Response:
        """`content` as `serializer` writes it, or else as the view's own does."""
        writer: type[serializers.BaseSerializer] = serializer or self.get_serializer_class()
        return Response(writer(content, context=self.get_serializer_context()).data, status=status)

    def ignored_parameters(self) -> list[str]:
        """Those of the address that a list of this view does not know."""
        filterset_class = getattr(self, "filterset_class", None)
        filters = filterset_class.base_filters if filterset_class else ()
        return unknown_parameters(self.request.query_params, [*filters, *LIST_PARAMETERS])

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        method = str(request.method).lower()
        if request.method not in permissions.SAFE_METHODS and self.stores and hasattr(self, method):
            setattr(self, method, partial(self.change, getattr(self, method)))
        elif request.method in ("GET", "HEAD"):
            self.add_etag()  # Before the record is read: a change in between then counts as unseen.

    def versioned_records(self) -> list[Record]:
        """The records whose ETags If-Match must hold. By default, the one that the address names."""
        if "pk" not in self.kwargs or not hasattr(self, "model"):
            return []
        return list(self.model.visible_to(self.user).filter(pk=self.kwargs["pk"]).order_by())

    def watched_records(self, record: Record) -> list[Record]:
        return freshness.records_behind(record)

    def watched_texts(self, record: Record) -> list[str]:
        return freshness.findings_about(record)

    def versions(self) -> list[Version]:
        versions = []
        for record in self.versioned_records():
            # For others, a new ETag must not betray a finding that the lab has not released.
            if self.user.role in STAFF:
                version = Version(
                    record, self.watched_records(record), self.watched_texts(record), self.watches_parts
                )
            else:
                version = Version(record, [record], [], with_parts=False)
            versions.append(version)
        return versions

    def add_etag(self) -> None:
        versions = self.versions()
        if len(versions) == 1:
            self.headers["ETag"] = f'"{versions[0].tag}"'

    def check_if_match(self) -> None:
        if_match = self.request.headers.get("If-Match", "*").strip()
        if if_match == "*":
            return
        versions = self.versions()
        if not versions and "pk" not in self.kwargs:
            raise OutOfDate("This route changes no record that has an ETag. Leave out If-Match.")
        for version in versions:
            version.check(if_match, with_details=self.user.role in STAFF)

    def prepare(self) -> None:
        """Slow work for a change, such as reading a file. It runs before the lock is taken."""

    def change(
        self, handler: Callable[..., Response], request: Request, *args: Any, **kwargs: Any
    ) -> Response:
        """Runs the handler of a POST, PATCH or DELETE under the write lock."""
        data = request.data  # Read before the lock is taken, so that a slow client holds up nobody.
        self.prepare()

        def carry_out() -> Response:
            self.check_if_match()
            response = handler(request, *args, **kwargs)
            if request.method == "PATCH":
                self.add_etag()
            return response

        key = request.headers.get("Idempotency-Key")
        if request.method != "POST" or not key:
            with audit.write_transaction():
                return carry_out()
        return self._carry_out_once(carry_out, key, idempotency.fingerprint(request.path, data))

    def _carry_out_once(self, carry_out: Callable[[], Response], key: str, fingerprint: str) -> Response:
        secrets = {}

        def reply_to_store() -> dict[str, Any]:
            response = carry_out()
            for name in self.shown_once:
                if name in response.data:
                    secrets[name] = response.data.pop(name)
            return {"status": response.status_code, "data": response.data}

        reply, repeated = idempotency.once(self.user, key, fingerprint, reply_to_store)
        headers = {"Idempotent-Replayed": "true"} if repeated else {}
        return Response(reply["data"] | secrets, status=reply["status"], headers=headers)


class ReadOnlyRecordViewSet(
    mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.ViewSetMixin, LabAPIView[RecordT]
):
    lookup_value_regex = r"[0-9]{1,18}"
    ordering_fields: Sequence[str] = ("id", "created_at")
    http_method_names = ["get", "post", "patch", "delete", "head"]


class RecordViewSet(
    mixins.CreateModelMixin, mixins.UpdateModelMixin, mixins.DestroyModelMixin, ReadOnlyRecordViewSet[RecordT]
):
    watches_parts = False

    def perform_destroy(self, instance: RecordT) -> None:
        services.delete(self.user, instance)

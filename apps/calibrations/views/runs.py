from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.urls import reverse

from apps.core import files
from apps.core.files import images
from apps.core.roles import STAFF, STAFF_AND_TUNNELS
from apps.web.downloads import download_original
from apps.web.values import Link
from apps.web.views.base import RecordView
from apps.web.views.list import RecordListView

from ..filtersets import RunFilterSet
from ..models import Run
from ..tables import RunTable


class RunListView(RecordListView[Run]):
    model = Run
    table_class = RunTable
    filterset_class = RunFilterSet
    roles = STAFF_AND_TUNNELS
    empty_text = "No runs yet. Enter one, or have the tunnel's software send it."

    def get_actions(self) -> list[Link]:
        return [Link("Enter a run", reverse("run-add"), "primary")] if self.user.role in STAFF else []


class RunFileView(RecordView[Run]):
    model = Run
    roles = STAFF

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        if self.object.source_file is None:
            raise Http404
        return download_original(self.object.source_file, self.object.source_name)


class RunPhotoView(RecordView[Run]):
    model = Run

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        if self.object.photo is None:
            raise Http404
        photo = files.read(self.object.photo)
        return HttpResponse(photo, content_type=images.media_type(photo))

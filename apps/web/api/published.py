from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from drf_spectacular.views import SpectacularAPIView
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request

_written: dict[str, str | bytes] = {}


class PublishedSchema(SpectacularAPIView):
    """Anyone may ask for it and it takes a second to write, so each format is written once."""

    content_negotiation_class = DefaultContentNegotiation

    @extend_schema(exclude=True)
    def get(self, request: Request, *args: Any, **kwargs: Any) -> HttpResponse:
        renderer = request.accepted_renderer
        if renderer.format not in _written:
            schema = self.generator_class().get_schema(public=True)
            _written[renderer.format] = renderer.render(schema, renderer_context={})
        return HttpResponse(_written[renderer.format], content_type=renderer.media_type)

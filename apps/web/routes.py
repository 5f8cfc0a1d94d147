from django.urls import URLPattern, path

from apps.core.record import Record

from .forms.base import Form
from .views.base import Page
from .views.edit import DeletePage, EditPage


def record_pages(
    prefix: str,
    model: type[Record],
    listing: type[Page] | None = None,
    detail: type[Page] | None = None,
    form: type[Form] | None = None,
    **actions: type[Page],
) -> list[URLPattern]:
    """The pages of one kind of record, named `MODEL`, `MODEL-list`, `MODEL-add` and `MODEL-ACTION`."""
    name = str(model._meta.model_name)
    routes = []
    if listing:
        routes.append(path(f"{prefix}/", listing.as_view(), name=f"{name}-list"))
    if detail:
        routes.append(path(f"{prefix}/<int:pk>/", detail.as_view(), name=name))
    if form:
        edit: type[Page] = type("Edit", (EditPage,), {"model": model, "form_class": form})
        actions = {
            "add": edit,
            "edit": edit,
            "delete": type("Delete", (DeletePage,), {"model": model}),
        } | actions
    for action, page in actions.items():
        address = "add" if action == "add" else f"<int:pk>/{action.replace('_', '-')}"
        routes.append(path(f"{prefix}/{address}/", page.as_view(), name=f"{name}-{action.replace('_', '-')}"))
    return routes

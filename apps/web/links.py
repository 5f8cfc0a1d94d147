"""Links to the pages that add, edit and delete a record, for those who may."""

from django.urls import NoReverseMatch, reverse

from apps.core.record import Record
from apps.core.roles import Actor

from .values import Link


def edit_links(record: Record, user: Actor) -> list[Link]:
    if user.role not in record.writers:
        return []
    links = []
    for action in ("edit", "delete"):
        try:
            url = reverse(f"{record._meta.model_name}-{action}", args=[record.pk])
        except NoReverseMatch:
            continue
        links.append(Link(action.title(), url))
    return links


def add_link(model: type[Record], user: Actor, query: str = "", style: str = "") -> list[Link]:
    if user.role not in model.writers:
        return []
    try:
        url = reverse(f"{model._meta.model_name}-add")
    except NoReverseMatch:
        return []
    if query:
        url = f"{url}?{query}"
    return [Link(f"Add {model._meta.verbose_name}", url, style)]

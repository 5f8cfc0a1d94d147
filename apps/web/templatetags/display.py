from collections.abc import Iterable
from datetime import date
from typing import Any

from django import template
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from apps.core.record import Record

from ..panels import Panel
from ..values import Checkbox, Link, State, as_text

register = template.Library()


@register.simple_tag(takes_context=True)
def show(context: Any, value: Any) -> SafeString:
    """Any value of a table or a list of facts. A record is a link for those who may follow it."""
    if isinstance(value, Record) and getattr(context.get("user"), "role", None) in value.readers:
        value = Link(str(value), value.get_absolute_url())
    match value:
        case State():
            return format_html('<span class="state {}">{}</span>', value.tone, value.text)
        case Link():
            return format_html('<a class="{}" href="{}">{}</a>', value.style, value.url, value.text)
        case Checkbox(name, key, label):
            return format_html(
                '<input type="checkbox" name="{}" value="{}" aria-label="{}">', name, key, label
            )
        case date():
            return format_html("<time>{}</time>", as_text(value))
        case [Link() | State() | Record(), *_]:
            items = format_html_join(" ", "{}", ((show(context, item),) for item in value))
            return format_html('<span class="items">{}</span>', items)
    if text := as_text(value):
        return format_html("{}", text)
    return SafeString('<span class="none">–</span>')


@register.filter
def is_short_phrase(value: Any) -> bool:
    """Such as "Tunnel 1" or "PO-118", which a table would otherwise break in two."""
    return isinstance(value, str) and len(value) <= 12 and (" " in value or "-" in value)


@register.simple_tag(takes_context=True)
def panel(context: template.Context, panels: Iterable[Panel]) -> SafeString:
    """What one function of an app's `panels` gave: nothing, one panel or several."""
    assert context.template is not None
    frame = context.template.engine.get_template("components/panel.html")
    parts = []
    for each in panels:
        with context.push(panel=each):
            parts.append(frame.render(context))
    return SafeString("".join(parts))

from collections.abc import Iterable
from datetime import date

from django import template
from django.forms.utils import flatatt
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from apps.core.record import Record

from ..panels import Panel
from ..tables import Column
from ..values import Checkbox, Link, State, as_text

LONG_TEXT = 120
SHORT_PHRASE = 12

register = template.Library()


@register.simple_tag(takes_context=True)
def show(context: template.Context, value: object) -> SafeString:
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
def is_long_text(value: object) -> bool:
    return not isinstance(value, Link) and len(str(value)) > LONG_TEXT


def _is_short_phrase(value: object) -> bool:
    """Such as "Tunnel 1" or "PO-118", which a table would otherwise break in two."""
    return isinstance(value, str) and len(value) <= SHORT_PHRASE and (" " in value or "-" in value)


@register.simple_tag(takes_context=True)
def cells(context: template.Context, row: Iterable[tuple[Column, object]], labelled: bool) -> SafeString:
    """The `td` elements of a row. Where a phone shows the row as a card, each needs its column's label."""
    elements = []
    for column, value in row:
        attributes = {}
        if column.number:
            attributes["class"] = "number"
        elif _is_short_phrase(value):
            attributes["class"] = "short"
        if labelled:
            attributes["data-label"] = column.label
        elements.append(format_html("<td{}>{}</td>", flatatt(attributes), show(context, value)))
    return SafeString("".join(elements))


@register.simple_tag(takes_context=True)
def panel(context: template.Context, panels: Iterable[Panel]) -> SafeString:
    """What one function of an app's `panels` gave: nothing, one panel or several."""
    assert context.template is not None
    frame = context.template.engine.get_template("components/panel.html")
    rendered = []
    for each in panels:
        with context.push(panel=each):
            rendered.append(frame.render(context))
    return SafeString("".join(rendered))

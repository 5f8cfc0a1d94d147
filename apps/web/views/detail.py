from collections.abc import Iterable, Sequence
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.text import capfirst

from ..history import history_panel
from ..links import edit_links
from ..panels import Facts, Panel, facts_of, facts_panel
from ..values import Link, State
from .base import RecordT, RecordView

# From this many titled panels on, a page starts with links to them.
LONG_PAGE = 6


class RecordDetailView(RecordView[RecordT]):
    """One record: its panels in the order of `get_panels`, then its history for staff."""

    template_name = "generic/detail.html"
    fields: Sequence[str] = ()

    def get_title(self) -> str:
        return str(self.object)

    def get_kind(self) -> str:
        """The small line above the title."""
        return capfirst(str(self.model._meta.verbose_name))

    def get_states(self) -> Iterable[State]:
        return ()

    def get_actions(self) -> list[Link]:
        return edit_links(self.object, self.user)

    def get_facts(self) -> Facts:
        return facts_of(self.object, self.fields)

    def get_panels(self) -> Iterable[Panel]:
        yield facts_panel(self.get_facts())

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        history = list(history_panel(self.object, self.user))
        panels = list(self.get_panels())
        titles = [panel.title for panel in [*panels, *history] if panel.title]
        actions = self.get_actions()
        return super().get_context_data(
            kind=self.get_kind(),
            states=list(self.get_states()),
            links=sorted(actions, key=lambda link: link.style != "primary"),
            panels=panels,
            history=history,
            contents=titles if len(titles) >= LONG_PAGE else (),
            live=any(panel.live for panel in panels),
            **kwargs,
        )

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        return self.render_page()


class JoinedDetailView(RecordDetailView[RecordT]):
    """A record whose page joins several apps. The view names the panels, and its template places them."""

    def get_named_panels(self) -> dict[str, Iterable[Panel]]:
        """In the order of the template. Each function checks the user's role, and may yield nothing."""
        raise NotImplementedError

    def get_panels(self) -> Iterable[Panel]:
        return [panel for panels in self.named_panels.values() for panel in panels]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        self.named_panels = {name: list(panels) for name, panels in self.get_named_panels().items()}
        return super().get_context_data(named=self.named_panels, **kwargs)

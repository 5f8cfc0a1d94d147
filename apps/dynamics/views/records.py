"""The list of dynamic tests, and the page of one."""

from collections.abc import Iterator

from django.urls import reverse

from apps.accounts.models import Customer
from apps.core.roles import SIGNATORIES, STAFF
from apps.web.panels import Facts, Panel, facts_of, facts_panel, if_visible, notice
from apps.web.values import Link, State
from apps.web.views.detail import RecordDetailView
from apps.web.views.list import RecordListView

from ..filtersets import DynamicTestFilterSet
from ..models import DynamicKind, DynamicStatus, DynamicTest, Recorded
from ..panels import results
from ..panels.constants import add_links
from ..services import lines, records
from ..tables import DynamicTestTable, test_state


class DynamicTestListView(RecordListView[DynamicTest]):
    model = DynamicTest
    table_class = DynamicTestTable
    filterset_class = DynamicTestFilterSet
    empty_text = (
        "None yet. A step test gives an anemometer's distance constant, and a tilt test its angular response."
    )

    def get_actions(self) -> list[Link]:
        return add_links(self.user)


def _another_file_link(test: DynamicTest) -> Link:
    if test.recorded_as != Recorded.TABLE:
        route = "dynamictest-add-pulses"
    elif test.kind == DynamicKind.STEP:
        route = "dynamictest-add-step"
    else:
        route = "dynamictest-add-tilt"
    return Link("Send another file", reverse(route, query={"anemometer": test.anemometer_id}))


class DynamicTestDetailView(RecordDetailView[DynamicTest]):
    model = DynamicTest

    def get_title(self) -> str:
        return f"{self.object.anemometer} on {self.object.performed_on}"

    def get_kind(self) -> str:
        return str(self.object)

    def get_states(self) -> list[State]:
        return [test_state(self.object)]

    def get_actions(self) -> list[Link]:
        test = self.object
        links = []
        if self.user.role in SIGNATORIES and records.can_be_released(test):
            links.append(Link("Release…", reverse("dynamictest-release", args=[test.pk]), "primary"))
        if self.user.role in STAFF:
            links.append(Link("Download the original", reverse("dynamictest-file", args=[test.pk])))
            if not test.set_aside_reason and records.may_set_aside(self.user, test):
                links.append(Link("Set aside…", reverse("dynamictest-set-aside", args=[test.pk])))
        return links

    def get_facts(self) -> Facts:
        names = [
            "anemometer",
            "customer",
            "rotor",
            "wind_speed_mps",
            "wind_speed_uncertainty_mps",
            "air_density_kgm3",
            "fit_range_deg",
            "recorded_as",
            "file_name",
            "sample_rate_hz",
            "channel",
            "created_by",
            "released_by",
            "released_at",
            "software_version",
            "remarks",
        ]
        if self.user.role not in Customer.readers:
            names.remove("customer")
        facts = facts_of(self.object, names)
        return [(label, if_visible(value, self.user)) for label, value in facts if value not in (None, "")]

    def get_panels(self) -> Iterator[Panel]:
        test = self.object
        if test.status == DynamicStatus.QUEUED:
            yield notice("The file is stored, and a worker is fitting it.", live=True)
        if test.set_aside_reason:
            yield notice(f"This test is set aside. Do not use its result. {test.set_aside_reason}", "warn")
        if cause := lines.why_void(test):
            yield notice(cause, "bad")
        awaits_release = self.user.role in STAFF and records.can_be_released(test)
        if awaits_release and (caution := records.earlier_owner_caution(test)):
            yield notice(caution, "warn")
        if test.error:
            yield notice(test.error, "bad", _another_file_link(test) if self.user.role in STAFF else None)
        if test.status == DynamicStatus.FITTED:
            headline, *details = (
                results.of_step(test) if test.kind == DynamicKind.STEP else results.of_tilt(test)
            )
            yield headline
            yield facts_panel(self.get_facts())
            yield from details
        else:
            yield facts_panel(self.get_facts())
        if test.preview:
            yield results.whole_recording(test)
        if test.notes:
            yield Panel("How the file was read", note=" ".join(test.notes))

"""The menu follows the lab's work. What is needed less often stays folded."""

from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

from apps.accounts.models import Laboratory
from apps.calibrations.models import Calibration, CalibrationStatus
from apps.core.roles import ADMINS, SIGNATORIES, STAFF, STAFF_AND_CUSTOMERS, STAFF_AND_TUNNELS, Role

MENU = {
    "": (("Home", "home", STAFF_AND_TUNNELS), ("Instruments", "home", (Role.CUSTOMER,))),
    "Calibrate": (
        ("Enter a run", "run-add", STAFF),
        ("Runs", "run-list", STAFF_AND_TUNNELS),
        ("Review", "review", SIGNATORIES),
        ("Certificates", "certificate-list", STAFF_AND_CUSTOMERS),
    ),
    "Follow up": (
        ("Anemometers", "anemometer-list", STAFF_AND_TUNNELS),
        ("Customers", "customer-list", STAFF),
        ("Calibrations", "calibration-list", STAFF),
        ("Fleet ageing", "fleet", STAFF),
        ("Rotor checks", "rotorhealth-list", STAFF),
    ),
    "Analyse": (
        ("Energy assessments", "aepassessment-list", STAFF_AND_CUSTOMERS),
        ("Power curves", "powercurve-list", STAFF_AND_CUSTOMERS),
        ("Dynamic tests", "dynamictest-list", STAFF),
        ("Overspeeding", "overspeeding", STAFF_AND_CUSTOMERS),
        ("Rotor geometry", "study-geometry", STAFF),
        ("Aerodynamic models", "study-aerodynamics", STAFF),
    ),
    "Equipment": (
        ("Tunnels", "tunnel-list", STAFF),
        ("Reference equipment", "equipment-list", STAFF),
        ("Procedures", "procedure-list", STAFF),
        ("Models", "anemometermodel-list", STAFF),
        ("Rotors", "rotor-list", STAFF),
        ("API docs", "api-docs", STAFF_AND_TUNNELS),
    ),
    "Manage": (
        ("Laboratory", "laboratory", STAFF),
        ("Users", "user-list", ADMINS),
        ("Messages", "message-list", ADMINS),
        ("Audit trail", "audit", SIGNATORIES),
    ),
}
FOLDED = ("Analyse", "Equipment", "Manage")


@dataclass
class Item:
    text: str
    url: str
    waiting: int = 0
    current: bool = False


@dataclass(frozen=True)
class Group:
    title: str
    items: list[Item]

    @property
    def open(self) -> bool:
        return self.title not in FOLDED or any(item.current for item in self.items)


def _waiting(route: str) -> int:
    return Calibration.objects.filter(status=CalibrationStatus.PENDING).count() if route == "review" else 0


def _menu(role: str, path: str) -> list[Group]:
    groups = [
        Group(
            title if role in STAFF else "",
            [Item(text, reverse(route), _waiting(route)) for text, route, roles in entries if role in roles],
        )
        for title, entries in MENU.items()
    ]
    items = [item for group in groups for item in group.items]
    above = [item for item in items if path == item.url or (item.url != "/" and path.startswith(item.url))]
    if above:
        max(above, key=lambda item: len(item.url)).current = True
    return [group for group in groups if group.items]


def context(request: HttpRequest) -> dict[str, Any]:
    role = getattr(request.user, "role", "")
    return {
        "lab_name": Laboratory.current().name,
        "demo": settings.DEMO,
        "navigation": _menu(role, request.path),
    }

"""The menu follows the lab's work: measure, review, deliver."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

from apps.accounts.models import Laboratory
from apps.core.pages.values import Link
from apps.core.roles import ADMINS, SIGNATORIES, STAFF, STAFF_AND_CUSTOMERS, STAFF_AND_TUNNELS, Role

MENU = {
    "": (("Home", "home", STAFF_AND_TUNNELS), ("Instruments", "home", (Role.CUSTOMER,))),
    "Work": (
        ("Enter a run", "run-add", STAFF),
        ("Runs", "run-list", STAFF_AND_TUNNELS),
        ("Review", "review", SIGNATORIES),
        ("Calibrations", "calibration-list", STAFF),
        ("Rotor checks", "rotorhealth-list", STAFF),
        ("Dynamic tests", "dynamictest-list", STAFF),
        ("Certificates", "certificate-list", STAFF_AND_CUSTOMERS),
    ),
    "Instruments": (
        ("Anemometers", "anemometer-list", STAFF_AND_TUNNELS),
        ("Fleet", "fleet", STAFF),
        ("Rotors", "rotor-list", STAFF),
        ("Models", "anemometermodel-list", STAFF),
        ("Customers", "customer-list", STAFF),
    ),
    "Analysis": (
        ("Energy assessments", "aepassessment-list", STAFF_AND_CUSTOMERS),
        ("Power curves", "powercurve-list", STAFF_AND_CUSTOMERS),
        ("Overspeeding", "overspeeding", STAFF_AND_CUSTOMERS),
        ("Rotor geometry", "study-geometry", STAFF),
        ("Aerodynamic models", "study-aerodynamics", STAFF),
    ),
    "Lab": (
        ("Tunnels", "tunnel-list", STAFF),
        ("Reference equipment", "equipment-list", STAFF),
        ("Procedures", "procedure-list", STAFF),
        ("Laboratory", "laboratory", STAFF),
        ("Users", "user-list", ADMINS),
        ("Messages", "message-list", ADMINS),
        ("Audit trail", "audit", SIGNATORIES),
    ),
}


def _menu(role: str, path: str) -> list[tuple[str, list[tuple[Link, bool]]]]:
    groups = {
        group: [Link(text, reverse(name)) for text, name, roles in items if role in roles]
        for group, items in MENU.items()
    }
    urls = [link.url for links in groups.values() for link in links]
    current = max(
        (url for url in urls if path == url or (url != "/" and path.startswith(url))), key=len, default=""
    )
    return [
        (group if role in STAFF else "", [(link, link.url == current) for link in links])
        for group, links in groups.items()
        if links
    ]


def context(request: HttpRequest) -> dict[str, Any]:
    role = getattr(request.user, "role", "")
    return {
        "lab_name": Laboratory.current().name,
        "demo": settings.DEMO,
        "navigation": _menu(role, request.path),
    }

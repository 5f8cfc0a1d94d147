"""Every route of the URL configuration, and a request that it would accept."""

import re
from contextlib import nullcontext
from functools import cache

from django.urls import URLResolver, get_resolver, resolve, reverse
from drf_spectacular.generators import SchemaGenerator

from tests.access.world import undone
from tests.energy.test_assessments import GIVEN
from tests.lab import body

# The fields and parameters that hold an id, with the model of each.
ID_FIELDS = {
    **{
        name: name
        for name in ("anemometer", "calibration", "customer", "equipment", "rotor", "run", "tunnel", "user")
    },
    **{"after": "calibration", "before": "calibration", "like": "aepassessment", "model": "anemometermodel"},
    **{"owner": "user", "power_curve": "powercurve"},
}
# With these, a request gets past the checks of its fields.
GOOD_VALUES = GIVEN | {
    **{"name": "A name", "reason": "A reason", "performed_at": "2024-05-06T10:00:00Z", "height_m": 10},
    **{
        "site_air_density_kgm3": 1.1,
        "calibration_air_density_kgm3": 1.2,
        "mean_speed_mps": 7,
        "weibull_shape": 2,
    },
    **{
        "intensity": 0.1,
        "intensity_u": 0.2,
        "intensity_v": 0.15,
        "intensity_w": 0.1,
        "distance_constant_m": 2,
    },
    **{"length_scale_m": 50, "integral_scale_m": 1, "roughness_length_m": 0.05, "stability": 0},
    **dict.fromkeys(("performed_on", "occurred_on", "calibrated_on", "since"), "2024-05-06"),
}


def _routes(patterns):
    for pattern in patterns:
        yield from _routes(pattern.url_patterns) if isinstance(pattern, URLResolver) else [pattern]


ALL_ROUTES = list(_routes(get_resolver().url_patterns))
ROUTES = {route.name: route for route in ALL_ROUTES}


@cache
def openapi():
    return SchemaGenerator().get_schema(public=True)


@cache
def _operations():
    return {route_at(path): operations for path, operations in openapi()["paths"].items()}


def operations_of(name):
    return _operations()[name]


def route_at(path):
    """The name of the route that a path of the schema stands for."""
    return resolve(re.sub(r"{\w+}", "1", path)).url_name


def view_of(name):
    view = ROUTES[name].callback
    return getattr(view, "cls", None) or view.view_class


def methods_of(name):
    offered = getattr(ROUTES[name].callback, "actions", None) or dir(view_of(name))
    known = set(view_of(name).http_method_names) - {"head", "options"}
    return sorted(known.intersection(offered))


def is_of_one_record(name):
    return "pk" in ROUTES[name].pattern.regex.groupindex


def model_of(name):
    """What the id in the address stands for."""
    view = view_of(name)
    model = getattr(view, "subject_model", None) or getattr(view, "model", None)
    return (
        model._meta.model_name
        if model
        else {"job-retry": "run", "api-audit_entries-detail": "auditentry"}[name]
    )


def address_of(name, ids, **others):
    values = {"position": 1, "key": "pdf", "pk": is_of_one_record(name) and ids[model_of(name)]} | others
    return reverse(name, kwargs={key: values[key] for key in ROUTES[name].pattern.regex.groupindex})


def client_of(person, name):
    return person.api if name.startswith("api-") else person.browser


def attempt(client, method, address, *data, **options):
    """The response, with its whole `body`. What it changed is undone."""
    with undone() if method != "get" else nullcontext():
        response = getattr(client, method)(address, *data, **options)
        response.body = body(response)
    client.cookies.pop("messages", None)
    return response

"""Schemathesis against the WSGI application, in this process, on a lab that has one of each record."""

import contextlib
import json
import random
import re
import traceback

import schemathesis
from django.core import signals
from django.db import close_old_connections
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis.errors import Unsatisfiable
from schemathesis.checks import not_a_server_error
from schemathesis.core.control import SkipTest
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from apps.accounts.services import tokens
from apps.core.models import Job
from calibration_lab.wsgi import application
from tests.access.good_bodies import good_bodies, unfinished_records
from tests.access.walking import GOOD_VALUES, ID_FIELDS, model_of, openapi, route_at
from tests.access.world import undone

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
POSITIVE = schemathesis.GenerationMode.POSITIVE
NEGATIVE = schemathesis.GenerationMode.NEGATIVE


def operations():
    schema = schemathesis.openapi.from_dict(json.loads(json.dumps(openapi())))
    schema.app = application
    schema.config.generation.update(with_security_parameters=False)
    return [result.ok() for result in schema.get_all_operations()]


class Run:
    def __init__(self, lab, with_jobs=False, who="admin"):
        """`with_jobs`, the jobs that a request leaves run too, and must not raise."""
        self.with_jobs = with_jobs
        self.lab = lab
        self.findings = {}
        self.statuses = []
        self.headers = {
            "Authorization": f"Bearer {tokens.create(None, getattr(lab, who).user, 'Schemathesis')[1]}"
        }
        self.bodies = good_bodies(lab)
        self.unfinished = unfinished_records(lab)
        self.good = GOOD_VALUES | {field: lab.ids[model] for field, model in ID_FIELDS.items()}

    def steer(self, case, chance):
        """Random ids would end nearly every request at a 404 or 400, so most become real ones."""
        route = route_at(case.path)
        if "id" in case.path_parameters and chance.random() < 0.9:
            pk = self.unfinished.get(route) or self.lab.ids[model_of(route)]
            case.path_parameters = dict.fromkeys(case.path_parameters, 1) | {"id": pk}
        for values in (case.query, case.body):
            for name in sorted(set(values) & set(self.good)) if isinstance(values, dict) else ():
                is_id = name in ID_FIELDS and isinstance(values[name], int)
                if chance.random() < (0.9 if is_id else 0 if name in ID_FIELDS else 0.5):
                    values[name] = self.good[name]
        if route in self.bodies and isinstance(case.body, dict) and chance.random() < 0.7:
            kept = chance.sample(sorted(case.body), min(len(case.body), chance.randrange(3)))
            case.body = self.bodies[route] | {name: case.body[name] for name in kept}
        if chance.random() < 0.8:
            case.query = {name: value for name, value in (case.query or {}).items() if name != "page"}

    def send(self, case):
        crashes = []

        def note_crash(**_):
            crashes.append(traceback.format_exc(-4))

        signals.got_request_exception.connect(note_crash)
        signals.request_started.disconnect(close_old_connections)  # It would end the transaction.
        signals.request_finished.disconnect(close_old_connections)
        try:
            with undone():
                response = case.call(headers=self.headers)
                self.statuses.append(response.status_code)
                case.validate_response(response, checks=CHECKS)
                if self.with_jobs:
                    self.lab.work()
                    crashes += Job.objects.exclude(error="").values_list("error", flat=True)
        except FailureGroup as group:
            crashes = crashes or [f"{each.title}: {each.message[:330]}" for each in group.exceptions]
        finally:
            signals.request_started.connect(close_old_connections)
            signals.request_finished.connect(close_old_connections)
        for cause in crashes:
            request = f"{case.path_parameters} {case.query} {case.body!r}"[:800]
            key = case.operation.label, re.sub(r"[\d.]+", "", cause.partition("\n")[0])[:100]
            self.findings.setdefault(key, f"{request}\n{cause}")

    def try_out(self, operation, mode, examples, number):
        @seed(number)
        @settings(
            max_examples=examples,
            database=None,
            deadline=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(operation.as_strategy(generation_mode=mode))
        def attempt(case):
            self.steer(case, chance)
            self.send(case)

        chance = random.Random(f"{number} {operation.label}")
        with contextlib.suppress(
            Unsatisfiable, SkipTest
        ):  # Some operations take nothing that could be wrong.
            attempt()

    def report(self):
        return "\n\n".join(f"{label} {text}" for (label, _), text in self.findings.items())

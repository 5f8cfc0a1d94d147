"""A quick, seeded run of Schemathesis. `tests/fuzz/api.py` is the long one."""

import json
from unittest import mock

from django.test import RequestFactory

from apps.web.api.published import PublishedSchema
from tests.access.schema_run import NEGATIVE, POSITIVE, Run, operations
from tests.access.world import full_lab


def test_no_request_gets_a_server_error_or_a_reply_that_breaks_the_schema(db):
    run = Run(full_lab())
    every = operations()
    for number, operation in enumerate(every):
        # The first example of each run is the plainest one.
        run.try_out(operation, POSITIVE, 2 if operation.body else 1, 0)
        if operation.body and number % 4 == 0:
            run.try_out(operation, NEGATIVE, 2, 0)
    assert not run.findings, run.report()
    assert sum(status < 300 for status in run.statuses) > len(every) / 2


def test_a_stranger_cannot_have_the_schema_written_again_and_again(db):
    def fetch(query):
        return PublishedSchema.as_view()(RequestFactory().get(f"/?format=json&{query}")).content

    first = fetch("")
    with mock.patch.object(PublishedSchema, "generator_class", side_effect=AssertionError):
        assert fetch("version=2") == first
    assert "/api/v1/runs/" in json.loads(first)["paths"]

"""A long run of Schemathesis: `FUZZ_SEED=1 FUZZ_EXAMPLES=40 pytest -s tests/fuzz/api.py`.

FUZZ_ROUTES is a regular expression that picks operations, such as "POST .*calculators".
"""

import os
import re
from collections import Counter

from tests.access.schema_run import NEGATIVE, POSITIVE, Run, operations
from tests.access.world import full_lab


def test_no_request_gets_a_server_error_or_a_reply_that_breaks_the_schema(db):
    run, examples = Run(full_lab(), with_jobs=True), int(os.environ.get("FUZZ_EXAMPLES", "40"))
    for operation in operations():
        if re.search(os.environ.get("FUZZ_ROUTES", ""), operation.label):
            # An operation that takes an id alone has little to vary.
            count = examples if operation.body or operation.query else 3
            for mode in (POSITIVE, NEGATIVE):
                run.try_out(operation, mode, count, int(os.environ.get("FUZZ_SEED", "1")))
            print(
                operation.label,
                *(text for (label, _), text in run.findings.items() if label == operation.label),
                flush=True,
            )
    print(f"\n{len(run.statuses)} requests, by status: {sorted(Counter(run.statuses).items())}")
    assert not [label for label, _ in run.findings]

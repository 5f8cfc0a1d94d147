"""A long run of Schemathesis: `FUZZ_SEED=1 FUZZ_EXAMPLES=40 pytest -s tests/fuzz/api.py`.

FUZZ_ROUTES is a regular expression that picks operations, such as "POST .*calculators". FUZZ_AS names
the sender: admin, signatory, technician, machine or customer.
"""

import os
import re
from collections import Counter

from tests.access.schema_run import NEGATIVE, POSITIVE, Run, operations
from tests.access.world import full_lab


def test_no_request_gets_a_server_error_or_a_reply_that_breaks_the_schema(db):
    run = Run(full_lab(), with_jobs=True, who=os.environ.get("FUZZ_AS", "admin"))
    examples = int(os.environ.get("FUZZ_EXAMPLES", "40"))
    seed = int(os.environ.get("FUZZ_SEED", "1"))
    for operation in operations():
        if re.search(os.environ.get("FUZZ_ROUTES", ""), operation.label):
            earlier = len(run.statuses)
            for mode in (POSITIVE, NEGATIVE):
                # An operation that takes an id alone has little to vary.
                run.try_out(operation, mode, examples if operation.body or operation.query else 3, seed)
            found = [text for (label, _), text in run.findings.items() if label == operation.label]
            print(operation.label, dict(Counter(run.statuses[earlier:])), *found, flush=True)
    print(f"\n{len(run.statuses)} requests, by status: {sorted(Counter(run.statuses).items())}")
    assert not [label for label, _ in run.findings]

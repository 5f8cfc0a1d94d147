"""Wiring only: settings, routes, the Celery app and the command entry point."""

import gc
import os

# The matrices are small and the work is spread over processes, so more threads would only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# At its default rate, the collector takes a fifth of a start.
gc.set_threshold(20_000, 20, 20)

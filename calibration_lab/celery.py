import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "calibration_lab.settings")
# Django's checks would load every page into the worker.
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")

app = Celery("calibration_lab")
app.config_from_object("django.conf:settings", namespace="CELERY")
# Otherwise each task connects to the database anew, which on PostgreSQL takes as long as a fit.
app.conf["CELERY_DB_REUSE_MAX"] = 1000
app.set_default()

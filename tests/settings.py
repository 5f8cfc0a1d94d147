"""The product's settings, on a data folder that is thrown away. DATABASE_URL is honoured."""

import atexit
import os
import shutil
import tempfile

_folder = os.environ["CALIBRATION_LAB_DATA"] = tempfile.mkdtemp(prefix="calibration-lab-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
for _name in ("REDIS_URL", "CALIBRATION_LAB_MAIL_URL", "CALIBRATION_LAB_DEMO", "CALIBRATION_LAB_HTTPS"):
    os.environ.pop(_name, None)

from calibration_lab.celery import app  # noqa: E402, F401
from calibration_lab.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # Or each test client would scan the static files.

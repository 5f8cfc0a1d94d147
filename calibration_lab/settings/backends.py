"""Database, files, mail, queue and log."""

import json
import warnings
from typing import Any

from django.core.exceptions import ImproperlyConfigured

from .environment import DATA_FOLDER, DEMO, env

# The sample lab must never reach a real lab's servers.
DATABASE_URL = "" if DEMO else env.str("DATABASE_URL", "")
REDIS_URL = "" if DEMO else env.str("REDIS_URL", "")
MAIL_URL = "" if DEMO else env.str("CALIBRATION_LAB_MAIL_URL", "")

_database: dict[str, Any] = (
    env.db_url_config(DATABASE_URL)
    if DATABASE_URL
    else {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA_FOLDER / "lab.sqlite3",
        "OPTIONS": {
            # With deferred transactions, concurrent writers fail at once instead of waiting.
            "transaction_mode": "IMMEDIATE",
            "timeout": 60,  # The largest import of past results holds the lock for up to half of that.
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        },
    }
)
DATABASES = {"default": _database | {"CONN_MAX_AGE": None, "CONN_HEALTH_CHECKS": True}}

_storage = "" if DEMO else env.str("CALIBRATION_LAB_STORAGE", "")
try:
    _files = (
        json.loads(_storage)
        if _storage
        else {"BACKEND": "apps.core.storage.DurableStorage", "OPTIONS": {"location": DATA_FOLDER / "files"}}
    )
except ValueError as error:
    raise ImproperlyConfigured(f"CALIBRATION_LAB_STORAGE is not JSON: {error}") from None
STORAGES = {
    "default": _files,
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

if MAIL_URL:
    vars().update(env.email_url_config(MAIL_URL))
EMAIL_TIMEOUT = 10
MAIL_FROM = env.str("CALIBRATION_LAB_MAIL_FROM", "")

if REDIS_URL:
    CELERY_BROKER_URL = REDIS_URL
    # A request must not wait for a broker that is down: the sweep finds its job later.
    CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {
        "socket_connect_timeout": 1,
        "socket_timeout": 2,
        "max_retries": 0,
    }
else:
    CELERY_BROKER_URL = "memory://localhost/"
    CELERY_BROKER_TRANSPORT = "apps.core.jobs.folder_queue:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {"folder": str(DATA_FOLDER / "queue"), "polling_interval": 0.05}
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_QUEUES: dict[str, dict[str, str]] = {name: {"routing_key": name} for name in ("main", "signals")}
CELERY_TASK_DEFAULT_QUEUE = "main"
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False

# pyHanko imports a signature algorithm that `cryptography` has deprecated, and that is not used here.
warnings.filterwarnings("ignore", "DSA is deprecated")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {message}", "style": "{"}},
    "filters": {
        # /health/ answers 503 during every start.
        "not_health": {
            "()": "django.utils.log.CallbackFilter",
            "callback": lambda record: getattr(record, "status_code", None) != 503,
        }
    },
    "handlers": {
        "console": {"class": "logging.StreamHandler", "formatter": "plain", "filters": ["not_health"]}
    },
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "django.security.DisallowedHost": {"level": "CRITICAL"},
    },
}

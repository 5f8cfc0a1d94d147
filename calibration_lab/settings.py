import warnings
from typing import Any

import environ

from apps.core.version import VERSION

from .installation import data_folder, own_host_names

env = environ.Env()

DEMO = env.bool("CALIBRATION_LAB_DEMO", False)
DATA_FOLDER = data_folder(DEMO)
FONTS_FOLDER = DATA_FOLDER / "fonts"
# The sample lab must never reach a real lab's servers.
DATABASE_URL, REDIS_URL, MAIL_URL = (
    "" if DEMO else env.str(name, "") for name in ("DATABASE_URL", "REDIS_URL", "CALIBRATION_LAB_MAIL_URL")
)

DEBUG = False
SECRET_KEY = (DATA_FOLDER / "secret-key").read_text().strip()
ALLOWED_HOSTS = [*own_host_names(), *(name.strip() for name in env.list("CALIBRATION_LAB_HOSTS", default=[]))]
ROOT_URLCONF = "calibration_lab.urls"
WSGI_APPLICATION = "calibration_lab.wsgi.application"

INSTALLED_APPS = [
    "apps.core",
    "apps.accounts",
    "apps.instruments",
    "apps.tunnels",
    "apps.calibrations",
    "apps.diagnostics",
    "apps.trends",
    "apps.energy",
    "apps.studies",
    "apps.dynamics",
    "apps.certificates",
    "apps.dashboard",
    "apps.demo",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "apps.core.middleware.protective_headers",
    "apps.core.body_limit.refuse_large_bodies",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "apps.core.middleware.AppendSlash",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "apps.accounts.middleware.laboratory_time",
]

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.static", "apps.core.templatetags.display"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "apps.dashboard.navigation.context",
            ],
        },
    }
]

_database: dict[str, Any] = (
    env.db_url_config(DATABASE_URL)
    if DATABASE_URL
    else {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA_FOLDER / "lab.sqlite3",
        "OPTIONS": {
            # With deferred transactions, concurrent writers fail at once instead of waiting.
            "transaction_mode": "IMMEDIATE",
            "timeout": 20,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        },
    }
)
DATABASES = {"default": _database | {"CONN_MAX_AGE": None, "CONN_HEALTH_CHECKS": True}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
STORAGES = {
    "default": {
        "BACKEND": "apps.core.storage.DurableStorage",
        "OPTIONS": {"location": DATA_FOLDER / "files"},
    },
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * 1024 * 1024

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
PASSWORD_RESET_TIMEOUT = 7 * 24 * 3600
CSRF_FAILURE_VIEW = "apps.core.error_pages.stale_form"
# Cookies ignore the port, so a sample lab beside a real one needs names of its own.
SESSION_COOKIE_NAME = "demo_login" if DEMO else "lab_login"
if env.bool("CALIBRATION_LAB_HTTPS", False) and not DEMO:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True

TIME_ZONE = "UTC"
USE_I18N = False

if MAIL_URL:
    vars().update(env.email_url_config(MAIL_URL))
EMAIL_TIMEOUT = 10
MAIL_FROM = env.str("CALIBRATION_LAB_MAIL_FROM", "")

if REDIS_URL:
    CELERY_BROKER_URL = REDIS_URL
    # A request must not wait for a broker that is down: the sweep finds its job later.
    CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {"socket_connect_timeout": 1, "max_retries": 0}
else:
    CELERY_BROKER_URL = "memory://localhost/"
    CELERY_BROKER_TRANSPORT = "apps.core.folder_queue:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {"folder": str(DATA_FOLDER / "queue"), "polling_interval": 0.05}
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["apps.accounts.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["apps.core.api.conventions.RolePermission"],
    "DEFAULT_PARSER_CLASSES": ["apps.core.api.conventions.JsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "apps.core.api.conventions.AlwaysAcceptable",
    "DEFAULT_PAGINATION_CLASS": "apps.core.api.conventions.Pagination",
    "DEFAULT_FILTER_BACKENDS": [
        "django_filters.rest_framework.DjangoFilterBackend",
        "rest_framework.filters.SearchFilter",
        "rest_framework.filters.OrderingFilter",
    ],
    "DEFAULT_SCHEMA_CLASS": "apps.core.api.schema.Schema",
    "EXCEPTION_HANDLER": "apps.core.api.conventions.handle_exception",
    "NON_FIELD_ERRORS_KEY": "non_field_errors",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Calibration Lab",
    "VERSION": VERSION,
    "DESCRIPTION": (
        "Send `Authorization: Bearer TOKEN`. Units are in the names. `slope` is A and `offset` is B of "
        "V = A·f + B. On a point, an uncertainty is expanded (k = 2); elsewhere it is standard (k = 1) "
        "unless its name says `expanded`."
    ),
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None, "docExpansion": "none"},
    "ENUM_NAME_OVERRIDES": {
        "RunStatus": "apps.calibrations.models.RunStatus",
        "CalibrationStatus": "apps.calibrations.models.CalibrationStatus",
        "SignalStatus": "apps.diagnostics.models.SignalStatus",
        "TrendStatus": "apps.trends.models.TrendStatus",
        "ImportStatus": "apps.trends.models.ImportStatus",
        "EventKind": "apps.trends.models.EventKind",
        "AssessmentStatus": "apps.energy.models.AssessmentStatus",
        "SensitivityBasis": "apps.energy.models.Basis",
        "SignalKind": "apps.diagnostics.models.SignalKind",
        "Verdict": "apps.diagnostics.models.Verdict",
        "Ruling": "apps.diagnostics.models.RULINGS",
        "CertificateStatus": "apps.certificates.models.CertificateStatus",
    },
}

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

"""The apps, the pages, logging in and the API."""

from apps.core.version import VERSION

from ..installation import shipped_folder
from .environment import DEMO, env
from .route_groups import ROUTE_GROUPS

ROOT_URLCONF = "calibration_lab.urls"
WSGI_APPLICATION = "calibration_lab.wsgi.application"

INSTALLED_APPS = [
    "apps.core",
    "apps.web",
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
    "apps.operations",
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
    "apps.web.middleware.headers.protective_headers",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "apps.web.middleware.headers.AppendSlash",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "apps.web.middleware.body_limit.refuse_large_bodies",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "apps.accounts.middleware.laboratory_time",
    "apps.accounts.middleware.RequireSecondFactor",
]

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [shipped_folder("templates")],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.static", "apps.web.templatetags.display"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "apps.dashboard.navigation.context",
            ],
        },
    }
]

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

STATIC_URL = "/static/"
STATICFILES_DIRS = [shipped_folder("static"), ("examples", shipped_folder("examples"))]
WHITENOISE_USE_FINDERS = True
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * 1024 * 1024

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "login"
LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
PASSWORD_RESET_TIMEOUT = 7 * 24 * 3600
CSRF_FAILURE_VIEW = "apps.web.error_pages.stale_form"
# Cookies ignore the port, so a sample lab beside a real one needs names of its own.
SESSION_COOKIE_NAME = "demo_login" if DEMO else "lab_login"

TIME_ZONE = "UTC"
USE_I18N = False

# For each user, in each web process. With 0 there is no limit.
API_REQUESTS_PER_MINUTE = max(env.int("CALIBRATION_LAB_API_REQUESTS_PER_MINUTE", 18_000), 0)

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["apps.accounts.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["apps.web.api.conventions.RolePermission"],
    "DEFAULT_THROTTLE_CLASSES": ["apps.web.api.rate_limit.RateLimit"],
    "DEFAULT_PARSER_CLASSES": ["apps.web.api.conventions.JsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "apps.web.api.conventions.AlwaysAcceptable",
    "DEFAULT_PAGINATION_CLASS": "apps.web.api.conventions.Pagination",
    "DEFAULT_FILTER_BACKENDS": [
        "django_filters.rest_framework.DjangoFilterBackend",
        "rest_framework.filters.OrderingFilter",
    ],
    "DEFAULT_SCHEMA_CLASS": "apps.web.api.schema.Schema",
    "EXCEPTION_HANDLER": "apps.web.api.conventions.handle_exception",
    "NON_FIELD_ERRORS_KEY": "non_field_errors",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Calibration Lab",
    "VERSION": VERSION,
    "DESCRIPTION": (
        "Send `Authorization: Bearer TOKEN`. Units are in the names. `slope` is A and `offset` is B of "
        "V = A·f + B. On a point, an uncertainty is expanded (k = 2); elsewhere it is standard (k = 1) "
        "unless its name says `expanded`. A list ignores an unknown parameter, and names it. "
        "`/api/v1/docs/` says how to get a token and send a run."
    ),
    "TAGS": [{"name": name, "description": text} for name, text in ROUTE_GROUPS.items()],
    "GET_LIB_DOC_EXCLUDES": "apps.web.api.schema.classes_without_public_docs",
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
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
        "DynamicKind": "apps.dynamics.models.DynamicKind",
        "Verdict": "apps.diagnostics.models.Verdict",
        "Ruling": "apps.diagnostics.models.RULINGS",
        "CertificateStatus": "apps.certificates.models.CertificateStatus",
    },
}

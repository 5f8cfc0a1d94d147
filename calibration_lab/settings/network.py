"""The names that the lab answers to, and the proxy in front of it."""

from ..installation import own_host_names
from .environment import DEMO, env

ALLOWED_HOSTS = [*own_host_names(), *(name.strip() for name in env.list("CALIBRATION_LAB_HOSTS", default=[]))]

HTTPS = env.bool("CALIBRATION_LAB_HTTPS", False) and not DEMO
# How many proxies add to X-Forwarded-For. With none, that header is not believed.
PROXIES = env.int("CALIBRATION_LAB_PROXIES", int(HTTPS))
if HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SESSION_COOKIE_SECURE = True
    CSRF_COOKIE_SECURE = True
    SECURE_SSL_REDIRECT = True
    SECURE_REDIRECT_EXEMPT = ["^health/$"]  # A container's own check does not pass the proxy.
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    # Only browsers that have visited are bound; a domain enters their built-in lists by applying.
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SECURE_HSTS_PRELOAD = True

from django.core.wsgi import get_wsgi_application

from apps.web.middleware.body_limit import accept_chunked

from . import celery  # noqa: F401

application = accept_chunked(get_wsgi_application())

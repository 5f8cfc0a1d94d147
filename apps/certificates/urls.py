from django.urls import path

from apps.calibrations.models import Calibration
from apps.web.api.views import routes
from apps.web.routes import record_pages

from . import api as rest
from .models import Certificate
from .views import certificates, keys, queue, review

api = [
    path("calibrations/approve/", rest.ApproveBatch.as_view(), name="api-approve-batch"),
    path("calibrations/import/", rest.ImportExternal.as_view(), name="api-import"),
    path("calibrations/<int:pk>/approve/", rest.Approve.as_view(), name="api-approve"),
    path("calibrations/<int:pk>/draft/", rest.Draft.as_view(), name="api-draft"),
    *routes(certificates=rest.Certificates),
]
pages = [
    path("review/", queue.Queue.as_view(), name="review"),
    path("calibrations/import/", review.ImportExternal.as_view(), name="calibration-import"),
    *record_pages("calibrations", Calibration, approve=review.Approve),
    *record_pages(
        "certificates",
        Certificate,
        certificates.Certificates,
        certificates.CertificatePage,
        amend=certificates.Amend,
        withdraw=certificates.Withdraw,
    ),
    path("certificates/<int:pk>/files/<slug:key>/", certificates.File.as_view(), name="certificate-file"),
    path("verify/<slug:token>/", certificates.verify, name="verify"),
    path("laboratory/key/", keys.Install.as_view(), name="key-install"),
    path("laboratory/key/generate/", keys.Generate.as_view(), name="key-generate"),
    path("laboratory/key/certificate/", keys.PublicPart.as_view(), name="key-certificate"),
]

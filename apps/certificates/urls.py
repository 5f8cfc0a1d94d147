from django.urls import path
from rest_framework.routers import SimpleRouter

from .api import views as rest
from .views import certificates, keys, queue, review

router = SimpleRouter()
router.register("certificates", rest.CertificateViewSet, basename="api-certificates")

api_urlpatterns = [
    path("calibrations/approve/", rest.CalibrationApproveBatchAPIView.as_view(), name="api-approve-batch"),
    path("calibrations/import/", rest.CalibrationImportAPIView.as_view(), name="api-import"),
    path("calibrations/<int:pk>/approve/", rest.CalibrationApproveAPIView.as_view(), name="api-approve"),
    path("calibrations/<int:pk>/draft/", rest.CalibrationDraftAPIView.as_view(), name="api-draft"),
    *router.urls,
]
urlpatterns = [
    path("review/", queue.ReviewQueueView.as_view(), name="review"),
    path("calibrations/import/", review.CalibrationImportView.as_view(), name="calibration-import"),
    path(
        "calibrations/<int:pk>/approve/", review.CalibrationApproveView.as_view(), name="calibration-approve"
    ),
    path("certificates/", certificates.CertificateListView.as_view(), name="certificate-list"),
    path(
        "certificates/<int:pk>/amend/", certificates.CertificateAmendView.as_view(), name="certificate-amend"
    ),
    path(
        "certificates/<int:pk>/withdraw/",
        certificates.CertificateWithdrawView.as_view(),
        name="certificate-withdraw",
    ),
    path(
        "certificates/<int:pk>/files/<slug:key>/",
        certificates.CertificateFileView.as_view(),
        name="certificate-file",
    ),
    path("verify/<slug:token>/", certificates.verify, name="verify"),
    path("laboratory/key/", keys.SigningKeyInstallView.as_view(), name="key-install"),
    path("laboratory/key/generate/", keys.SigningKeyGenerateView.as_view(), name="key-generate"),
    path("laboratory/key/certificate/", keys.SigningKeyCertificateView.as_view(), name="key-certificate"),
]

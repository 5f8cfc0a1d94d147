from django.contrib.auth.views import LogoutView
from django.urls import path
from rest_framework.routers import SimpleRouter

from . import api as rest
from . import credential_views, handed_out_views, login_views, views

router = SimpleRouter()
router.register("customers", rest.CustomerViewSet, basename="api-customers")
router.register("users", rest.UserViewSet, basename="api-users")
router.register("tokens", rest.ApiTokenViewSet, basename="api-tokens")

api_urlpatterns = [
    path("laboratory/", rest.LaboratoryAPIView.as_view(), name="api-laboratory"),
    *router.urls,
]
urlpatterns = [
    path("login/", login_views.Login.as_view(), name="login"),
    path("login/code/", login_views.give_code, name="login-code"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("setup/<str:code>/", login_views.first_admin, name="first-admin"),
    path("password/", login_views.forgot_password, name="forgot-password"),
    path("password/<str:user_code>/<str:token>/", login_views.set_password, name="set-password"),
    path("account/", views.AccountView.as_view(), name="account"),
    path("account/password/", credential_views.ChangePasswordView.as_view(), name="change-password"),
    path("account/second-factor/", credential_views.SecondFactorSetUpView.as_view(), name="second-factor"),
    path(
        "account/second-factor/off/", credential_views.SecondFactorOffView.as_view(), name="second-factor-off"
    ),
    path("account/recovery-codes/", credential_views.RecoveryCodesView.as_view(), name="recovery-codes"),
    path("laboratory/edit/", views.LaboratoryEditView.as_view(), name="laboratory-edit"),
    path("laboratory/logo/", views.LaboratoryLogoView.as_view(), name="laboratory-logo"),
    path("messages/", views.MessageListView.as_view(), name="message-list"),
    path("customers/", views.CustomerListView.as_view(), name="customer-list"),
    path("customers/add/", views.CustomerEditView.as_view(), name="customer-add"),
    path("customers/<int:pk>/edit/", views.CustomerEditView.as_view(), name="customer-edit"),
    path("customers/<int:pk>/delete/", views.CustomerDeleteView.as_view(), name="customer-delete"),
    path("users/", views.UserListView.as_view(), name="user-list"),
    path("users/<int:pk>/", views.UserDetailView.as_view(), name="user"),
    path("users/add/", views.UserEditView.as_view(), name="user-add"),
    path("users/<int:pk>/edit/", views.UserEditView.as_view(), name="user-edit"),
    path("users/<int:pk>/invite/", views.UserInviteView.as_view(), name="user-invite"),
    path("users/<int:pk>/handed-out/", handed_out_views.UserHandedOutView.as_view(), name="user-handed-out"),
    path(
        "users/<int:pk>/reset-second-factor/",
        credential_views.UserResetSecondFactorView.as_view(),
        name="user-reset-second-factor",
    ),
    path("tokens/add/", views.ApiTokenAddView.as_view(), name="apitoken-add"),
    path("tokens/<int:pk>/revoke/", views.ApiTokenRevokeView.as_view(), name="apitoken-revoke"),
]

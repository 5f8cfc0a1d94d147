from django.contrib.auth.views import LogoutView
from django.urls import path
from rest_framework.routers import SimpleRouter

from . import api
from .services import second_click
from .views import account, credentials, customers, handed_out, laboratory, login, messages, users

router = SimpleRouter()
router.register("customers", api.CustomerViewSet, basename="api-customers")
router.register("users", api.UserViewSet, basename="api-users")
router.register("tokens", api.ApiTokenViewSet, basename="api-tokens")

api_urlpatterns = [
    path("laboratory/", api.LaboratoryAPIView.as_view(), name="api-laboratory"),
    *router.urls,
]
urlpatterns = [
    path("login/", second_click.leads_on(login.LoginView.as_view()), name="login"),
    path("login/code/", login.give_code, name="login-code"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("setup/<str:code>/", login.first_admin, name="first-admin"),
    path("password/", login.forgot_password, name="forgot-password"),
    path("password/<str:user_code>/<str:token>/", login.set_password, name="set-password"),
    path("account/", account.AccountView.as_view(), name="account"),
    path("account/password/", credentials.ChangePasswordView.as_view(), name="change-password"),
    path("account/second-factor/", credentials.SecondFactorSetUpView.as_view(), name="second-factor"),
    path("account/second-factor/off/", credentials.SecondFactorOffView.as_view(), name="second-factor-off"),
    path("account/recovery-codes/", credentials.RecoveryCodesView.as_view(), name="recovery-codes"),
    path("laboratory/edit/", laboratory.LaboratoryEditView.as_view(), name="laboratory-edit"),
    path("laboratory/logo/", laboratory.LaboratoryLogoView.as_view(), name="laboratory-logo"),
    path("messages/", messages.MessageListView.as_view(), name="message-list"),
    path("customers/", customers.CustomerListView.as_view(), name="customer-list"),
    path("customers/add/", customers.CustomerEditView.as_view(), name="customer-add"),
    path("customers/<int:pk>/edit/", customers.CustomerEditView.as_view(), name="customer-edit"),
    path("customers/<int:pk>/delete/", customers.CustomerDeleteView.as_view(), name="customer-delete"),
    path("users/", users.UserListView.as_view(), name="user-list"),
    path("users/<int:pk>/", users.UserDetailView.as_view(), name="user"),
    path("users/add/", users.UserEditView.as_view(), name="user-add"),
    path("users/<int:pk>/edit/", users.UserEditView.as_view(), name="user-edit"),
    path("users/<int:pk>/invite/", users.UserInviteView.as_view(), name="user-invite"),
    path("users/<int:pk>/handed-out/", handed_out.UserHandedOutView.as_view(), name="user-handed-out"),
    path(
        "users/<int:pk>/reset-second-factor/",
        credentials.UserResetSecondFactorView.as_view(),
        name="user-reset-second-factor",
    ),
    path("tokens/add/", account.ApiTokenAddView.as_view(), name="apitoken-add"),
    path("tokens/<int:pk>/revoke/", account.ApiTokenRevokeView.as_view(), name="apitoken-revoke"),
]

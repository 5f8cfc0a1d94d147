from django.contrib.auth.views import LogoutView
from django.urls import path

from apps.web.api.views import routes
from apps.web.routes import record_pages

from . import api as rest
from . import credential_views, forms, handed_out_views, login_views, second_click, views
from .models import ApiToken, Customer, User

api = [
    path("laboratory/", rest.LaboratoryRoute.as_view(), name="api-laboratory"),
    *routes(customers=rest.Customers, users=rest.Users, tokens=rest.Tokens),
]
pages = [
    path("login/", second_click.leads_on(login_views.Login.as_view()), name="login"),
    path("login/code/", login_views.give_code, name="login-code"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("setup/<str:code>/", login_views.first_admin, name="first-admin"),
    path("password/", login_views.forgot_password, name="forgot-password"),
    path("password/<str:user_code>/<str:token>/", login_views.set_password, name="set-password"),
    path("account/", views.Account.as_view(), name="account"),
    path("account/password/", credential_views.ChangePassword.as_view(), name="change-password"),
    path("account/second-factor/", credential_views.SetUp.as_view(), name="second-factor"),
    path("account/second-factor/off/", credential_views.TurnOff.as_view(), name="second-factor-off"),
    path("account/recovery-codes/", credential_views.RenewCodes.as_view(), name="recovery-codes"),
    path("laboratory/", views.LaboratoryPage.as_view(), name="laboratory"),
    path("laboratory/edit/", views.EditLaboratory.as_view(), name="laboratory-edit"),
    path("laboratory/logo/", views.Logo.as_view(), name="laboratory-logo"),
    path("messages/", views.Outbox.as_view(), name="message-list"),
    *record_pages("customers", Customer, views.Customers, views.CustomerPage, forms.CustomerForm),
    *record_pages(
        "users",
        User,
        views.Users,
        views.UserPage,
        add=views.EditUser,
        edit=views.EditUser,
        invite=views.Invite,
        handed_out=handed_out_views.RevokeHandedOut,
        reset_second_factor=credential_views.Reset,
    ),
    *record_pages("tokens", ApiToken, add=views.AddToken, revoke=views.RevokeToken),
]

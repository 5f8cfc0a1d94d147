from collections.abc import Iterable

from apps.accounts import panels as account_panels
from apps.accounts.models import Customer
from apps.instruments import panels as instrument_panels
from apps.web.panels import Panel, facts_of, facts_panel
from apps.web.views.detail import JoinedDetailView


class CustomerDetailView(JoinedDetailView[Customer]):
    model = Customer
    template_name = "dashboard/customer.html"

    def get_named_panels(self) -> dict[str, Iterable[Panel]]:
        customer = self.object
        user = self.user
        return {
            "facts": [facts_panel(facts_of(customer, ("address", "recalibration_months")))],
            "anemometers": instrument_panels.anemometers_of_customer(customer, user),
            "users": account_panels.users_of_customer(customer, user),
        }

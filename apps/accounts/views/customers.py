"""The list of customers and their forms. A customer's own page is in `dashboard`."""

from apps.core.roles import STAFF
from apps.web.views.list import RecordListView
from apps.web.views.records import RecordDeleteView, RecordEditView

from .. import forms
from ..filtersets import CustomerFilterSet
from ..models import Customer
from ..tables import CustomerTable


class CustomerListView(RecordListView[Customer]):
    model = Customer
    table_class = CustomerTable
    filterset_class = CustomerFilterSet
    roles = STAFF
    empty_text = "No customers yet. Add the first one."


class CustomerEditView(RecordEditView[Customer, forms.CustomerForm]):
    model = Customer
    form_class = forms.CustomerForm


class CustomerDeleteView(RecordDeleteView[Customer]):
    model = Customer

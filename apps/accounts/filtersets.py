from apps.web.filtersets import RecordFilterSet

from .models import ApiToken, Customer, Message, User


class CustomerFilterSet(RecordFilterSet):
    search_fields = ("name", "address")
    search_hint = "Name or address"

    class Meta:
        model = Customer
        fields = ("name",)


class UserFilterSet(RecordFilterSet):
    search_fields = ("username", "full_name", "email")
    search_hint = "Name or email"
    offered = ("role", "customer", "is_active")

    class Meta:
        model = User
        fields = ("username", "role", "customer", "is_active")


class ApiTokenFilterSet(RecordFilterSet):
    search_fields = ("name",)

    class Meta:
        model = ApiToken
        fields = ("user",)


class MessageFilterSet(RecordFilterSet):
    search_fields = ("subject", "recipient__username", "recipient__email")
    search_hint = "Subject or user"
    offered = ("status",)

    class Meta:
        model = Message
        fields = ("status",)

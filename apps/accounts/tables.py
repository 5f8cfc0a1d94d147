"""How lists show this app's records."""

from apps.web.tables import Column, RecordTable, itself, status_column
from apps.web.values import Link

from .models import Customer, Message, MessageStatus, User


class CustomerTable(RecordTable[Customer]):
    model = Customer
    columns = (
        Column("Name", itself, "name"),
        Column("Address", "address"),
        Column("Agreed interval (months)", "recalibration_months", number=True),
    )


class UserTable(RecordTable[User]):
    model = User
    related = ("customer",)
    columns = (
        Column("User name", lambda user: Link(user.username, user.get_absolute_url()), "username"),
        Column("Full name", "full_name"),
        Column("Role", "role"),
        Column("Customer", "customer", "customer__name"),
        Column("Email", "email"),
        Column("Active", "is_active"),
        Column("Second factor", lambda user: user.has_second_factor),
        Column("Last login", "last_login"),
    )


class MessageTable(RecordTable[Message]):
    model = Message
    related = ("recipient",)
    columns = (
        Column("When", "created_at"),
        Column("To", "recipient", "recipient__username"),
        Column("Subject", "subject"),
        status_column(MessageStatus),
        Column("Mail error", "error"),
    )

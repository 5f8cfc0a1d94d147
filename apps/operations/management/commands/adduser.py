from argparse import ArgumentParser
from typing import Any

from apps.accounts.models import Customer, User
from apps.core import audit, services
from apps.core.db.folding import prefer_exact
from apps.core.roles import Role
from apps.operations.commands import LabCommand, migrate

from ._prompts import ask_password


class Command(LabCommand):
    help = "Add a user."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--role", required=True, choices=Role.values)
        parser.add_argument("--customer", metavar="NAME", help="For the customer role; added if it is new.")
        parser.add_argument("--full-name", default="", help="Certificates print it.")
        parser.add_argument("--email", default="")
        parser.add_argument("--no-password", action="store_true", help="For a user of tokens alone.")

    def handle(self, *args: Any, name: str, role: str, customer: str | None, **options: Any) -> None:
        migrate()
        user = User(username=name, role=role, full_name=options["full_name"], email=options["email"])
        user.set_password(None if options["no_password"] else ask_password())
        with audit.write_transaction():
            known = prefer_exact(Customer.objects.filter(name__iexact=customer), customer) if customer else []
            if customer:
                user.customer = known[0] if known else services.save(None, Customer(name=customer))
            services.save(None, user)
        if customer and not known:
            self.stdout.write(f'Added the new customer "{customer}".')
        self.stdout.write(f'Added the user "{name}" with the role {role}.')

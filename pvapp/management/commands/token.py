from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User
from django.core.management import BaseCommand, CommandError

from pvapp.tokens import issue_token


class Command(BaseCommand):
    help = "Print a new API token. It is shown only this once."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("user", help="an existing user's name")

    def handle(self, *args: Any, user: str, **options: Any) -> None:
        account = User.objects.filter(username=user, is_active=True).first()
        if account is None:
            hint = "Add one in the admin panel, or with `pvapp createsuperuser`."
            raise CommandError(f"No active user is named {user!r}. {hint}", returncode=2)
        self.stdout.write(issue_token(account))

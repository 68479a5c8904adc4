"""Bringing the database up to date before a command uses it."""

import sys

from django.conf import settings
from django.core.management import call_command
from django.db import DatabaseError, OperationalError, connection
from django.db.migrations.executor import MigrationExecutor
from filelock import FileLock

from catalog.builtin import load_builtin_data


def prepare_database() -> None:
    with FileLock(settings.DATA_DIR / "database.lock"):  # commands may be started side by side
        try:
            executor = MigrationExecutor(connection)
        except OperationalError as error:
            sys.exit(f"Cannot open the database. Check DATABASE_URL and PVAPP_DATA_DIR.\n{error}")
        except DatabaseError as error:
            name = connection.settings_dict["NAME"]
            sys.exit(
                f"The database is damaged ({error}). Move {name}* elsewhere, then run `pvapp restore` on a backup."
            )
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            print("Preparing the database", file=sys.stderr)
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
        load_builtin_data()

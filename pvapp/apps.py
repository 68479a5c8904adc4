from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PvappConfig(AppConfig):
    name = "pvapp"
    verbose_name = _("API access")

    def ready(self) -> None:
        import_module("pvapp.celery")  # makes it the application that tasks are sent through

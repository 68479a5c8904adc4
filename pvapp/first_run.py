"""Creating the first administrator, through a link that only whoever started the server can see."""

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import UserCreationForm
from django.contrib.auth.models import User
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.crypto import constant_time_compare

from pvapp.data_dir import stored_secret

KEY_FILE = "first_run_key"


def needs_administrator() -> bool:
    return not User.objects.filter(is_superuser=True).exists()


def first_run_path() -> str:
    return reverse("first-run", args=[stored_secret(settings.DATA_DIR / KEY_FILE)])


@login_not_required
@transaction.atomic
def first_run(request: HttpRequest, key: str) -> HttpResponse:
    key_file = settings.DATA_DIR / KEY_FILE
    if not (needs_administrator() and key_file.exists() and constant_time_compare(key, stored_secret(key_file))):
        return render(request, "accounts/link_spent.html", status=404)
    form: UserCreationForm[User] = UserCreationForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return render(request, "accounts/first_run.html", {"form": form})
    form.instance.is_staff = form.instance.is_superuser = True
    login(request, form.save(), settings.AUTHENTICATION_BACKENDS[-1])
    key_file.unlink(missing_ok=True)
    return redirect("home")

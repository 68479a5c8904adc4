import pytest
from django.contrib.auth.models import User

from pvapp.first_run import first_run_path
from pvapp.models import ApiToken
from pvapp.tokens import issue_token

pytestmark = pytest.mark.django_db
ACCOUNT = {"username": "admin", "password1": "a long enough secret", "password2": "a long enough secret"}


def test_the_first_run_link_creates_the_administrator_once(client):
    link = first_run_path()
    assert "Ainda não há administrador" in client.get("/", follow=True).text
    assert client.post(link, ACCOUNT, follow=True).wsgi_request.user.is_superuser
    User.objects.all().delete()
    assert client.post(link, ACCOUNT).status_code == 404


def test_a_wrong_link_or_a_weak_password_creates_nobody(client):
    assert client.post("/first-run/guess/", ACCOUNT).status_code == 404
    assert client.post(first_run_path(), ACCOUNT | {"password1": "123", "password2": "123"}).context["form"].errors
    assert not User.objects.exists()


def test_the_link_is_dead_once_there_is_an_administrator(client, staff):
    assert client.post(first_run_path(), ACCOUNT).status_code == 404


def test_only_the_health_check_is_open(client):
    assert client.get("/healthz").json() == {"status": "ok"}
    assert {client.get(url).url.split("?")[0] for url in ("/", "/studies/", "/new/bill/")} == {"/login/"}
    assert client.get("/api/v1/").status_code == 401


def test_a_token_is_stored_hashed_and_dies_with_its_user(client, owner):
    token = issue_token(owner)

    def status(presented):
        return client.get("/api/v1/studies/", headers={"Authorization": f"Bearer {presented}"}).status_code

    assert (status(token), status(token[:-1]), status(ApiToken.objects.get().digest)) == (200, 401, 401)
    User.objects.update(is_active=False)
    assert status(token) == 401

import re

import pytest
from django.contrib.auth.models import Group, User
from django.test import Client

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


def test_a_token_is_stored_hashed_and_dies_with_its_user(client, owner):
    token = issue_token(owner)

    def status(presented):
        return client.get("/api/v1/studies/", headers={"Authorization": f"Bearer {presented}"}).status_code

    assert (status(token), status(token[:-1]), status(ApiToken.objects.get().digest)) == (200, 401, 401)
    User.objects.update(is_active=False)
    assert status(token) == 401


def test_a_user_makes_a_token_sees_it_once_and_revokes_it(web, client):
    token = re.search(r"pvapp_[\w-]{40,}", web.post("/account/", {"name": "<CRM>"}).text)[0]
    bearer = {"Authorization": f"Bearer {token}"}
    assert client.get("/api/v1/", headers=bearer).status_code == 200
    page, stored = web.get("/account/").text, ApiToken.objects.get()
    assert (token in page, "&lt;CRM&gt;" in page, stored.last_used_on is None) == (False, True, False)
    web.post(f"/account/tokens/{stored.pk}/revoke/")
    assert client.get("/api/v1/", headers=bearer).status_code == 401


def log_in(username, password, **more):
    return Client().post("/login/", {"username": username, "password": password}, **more).status_code


def choose_password(page, password):
    visitor, link = Client(), re.search(r"/password/[\w/-]+", page.text.partition("<code>")[2])[0]
    address = visitor.get(link).url
    assert visitor.post(address, {"new_password1": password, "new_password2": password}).url == "/login/"
    assert "já foi usado" in Client().get(link, follow=True).text


def test_an_administrator_adds_an_editor_who_chooses_a_password(browser_as, staff):
    new = {"username": "editor", "is_active": "on", "groups": [Group.objects.get().pk]}
    page = browser_as(staff).post("/admin/auth/user/add/", new, follow=True)
    assert log_in("editor", "") == 200
    choose_password(page, "a long enough secret")
    assert log_in("editor", "a long enough secret") == 302
    editor = User.objects.get(username="editor")
    assert (editor.is_staff, editor.has_perm("catalog.change_module"), editor.has_perm("auth.add_user")) == (
        False,
        True,
        False,
    )


def test_wrong_passwords_lock_one_name_at_one_address_until_a_reset(browser_as, staff, owner):
    owner.set_password("the old long secret")
    owner.save()
    assert [log_in("owner", "guess") for _ in range(10)] == [200] * 9 + [429]
    assert log_in("owner", "the old long secret") == 429
    assert log_in("owner", "the old long secret", REMOTE_ADDR="192.0.2.7") == 302
    action = {"action": "give_password_links", "_selected_action": [owner.pk]}
    choose_password(browser_as(staff).post("/admin/auth/user/", action, follow=True), "the new long secret")
    assert (log_in("owner", "the old long secret"), log_in("owner", "the new long secret")) == (200, 302)


def test_changing_a_password_takes_the_old_one(browser_as, owner):
    owner.set_password("the old long secret")
    owner.save()
    web, new = browser_as(owner), dict.fromkeys(("new_password1", "new_password2"), "the new long secret")
    assert web.post("/account/password/", new | {"old_password": "guess"}).status_code == 200
    assert web.post("/account/password/", new | {"old_password": "the old long secret"}).url == "/account/"
    assert log_in("owner", "the new long secret") == 302

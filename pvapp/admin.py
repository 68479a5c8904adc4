from typing import Any

from axes.utils import reset as unlock
from django import forms
from django.contrib import admin, messages
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.forms import UsernameField
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from pvapp.accounts.views import password_path
from pvapp.models import ApiToken

ROLES: Any = (_("What they may do"), {"fields": ("is_active", "groups", "is_staff", "is_superuser")})
NAMES: Any = (None, {"fields": ("username", "first_name", "last_name", "email")})
IN_PLAIN_WORDS = {
    "is_active": (_("May log in"), _("Untick it when someone leaves. Their studies stay, and their tokens stop.")),
    "groups": (_("Roles"), _("A catalog editor keeps the catalog, and sees only their own studies.")),
    "is_staff": (_("Staff"), _("Sees everyone's studies, and may write to the catalog through the API.")),
    "is_superuser": (_("Administrator"), _("Keeps the catalog, the company and the users. It makes them staff too.")),
}


class NewUserForm(forms.ModelForm[User]):
    class Meta:
        field_classes = {"username": UsernameField}

    def save(self, commit: bool = True) -> User:
        self.instance.set_unusable_password()
        return super().save(commit)


admin.site.unregister(User)


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin[User]):
    """Users choose their own passwords, through a link."""

    add_form: Any = NewUserForm
    add_form_template = None
    add_fieldsets = (NAMES, ROLES)
    fieldsets = (
        NAMES,
        ROLES,
        (_("More options"), {"classes": ["collapse"], "fields": ("password", "user_permissions")}),
    )
    filter_horizontal = ("user_permissions",)
    list_display = ("username", "first_name", "is_active", "last_login")
    list_filter = ("is_active", "groups")
    actions = ("give_password_links",)

    def get_form(self, *args: Any, **kwargs: Any) -> Any:
        labels, hints = ({name: words[part] for name, words in IN_PLAIN_WORDS.items()} for part in (0, 1))
        widgets = {"groups": forms.CheckboxSelectMultiple}
        return super().get_form(*args, labels=labels, help_texts=hints, widgets=widgets, **kwargs)

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        obj.is_staff |= obj.is_superuser
        super().save_model(request, obj, form, change)

    def response_add(self, request: HttpRequest, obj: User, post_url_continue: str | None = None) -> HttpResponse:
        self.give_password_links(request, [obj])
        return admin.ModelAdmin.response_add(self, request, obj, post_url_continue)

    @admin.action(description=_("Make a link to choose a new password"), permissions=["change"])
    def give_password_links(self, request: HttpRequest, users: Any) -> None:
        for user in users:
            unlock(username=user.username)
            text = _("Send this link to %s, to choose a password. It works once, for three days:") % user.username
            link = request.build_absolute_uri(password_path(user))
            self.message_user(request, format_html("{} <code>{}</code>", text, link), messages.WARNING)


@admin.register(ApiToken)
class ApiTokenAdmin(admin.ModelAdmin[ApiToken]):
    """For revoking anyone's. Users make their own."""

    list_display = readonly_fields = ("user", "name", "created_at", "last_used_on")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

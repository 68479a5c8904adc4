from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from pvapp.models import ApiToken

admin.site.site_header = admin.site.site_title = "pvapp"
admin.site.enable_nav_sidebar = False  # the lists need the width
admin.site.index_title = _("Catalog and users")


@admin.register(ApiToken)
class ApiTokenAdmin(admin.ModelAdmin[ApiToken]):
    """For revoking. `pvapp token` makes them."""

    list_display = readonly_fields = ("user", "created_at")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

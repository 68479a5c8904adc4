"""Anyone logged in may read the catalog. Staff and catalog editors may write to it."""

from typing import Any

from rest_framework import permissions
from rest_framework.request import Request

EDITORS = "Editor do catálogo"  # a group's name is stored, so it has one language


def keeps_the_catalog(user: Any) -> bool:
    return user.is_active and (user.is_staff or user.groups.filter(name=EDITORS).exists())


class KeepsTheCatalog(permissions.BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        return keeps_the_catalog(request.user)


class KeepersMayWrite(permissions.IsAuthenticated):
    def has_permission(self, request: Request, view: Any) -> bool:
        reading = request.method in permissions.SAFE_METHODS
        return super().has_permission(request, view) and (reading or keeps_the_catalog(request.user))

import uuid
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from catalog.models.base import Searchable, SearchQuerySet


class StudyQuerySet(SearchQuerySet):
    def visible_to(self, user: Any) -> Self:
        return self.all() if user.is_staff else self.filter(owner=user)

    def brief(self) -> Self:
        """Without the large columns."""
        return self.defer("request", "resolved", "result", "charts")


class Study(Searchable):
    """The truth about a study's status and progress, with everything needed to show it again unchanged."""

    class Status(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Cancelled")

    class Failure(models.TextChoices):
        ERROR = "error", _("Something went wrong in the calculation. The server's log has the details.")
        EQUIPMENT = (
            "equipment",
            _("An item that the study lists was removed from the catalog or renamed before it ran."),
        )
        BROKER = "broker", _("The queue could not be reached. Try again in a moment.")
        ATTEMPTS = "attempts", _("The calculation was interrupted several times, and was given up.")

    UNFINISHED = (Status.QUEUED, Status.RUNNING)

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="studies")
    kind = models.CharField(max_length=30)
    name = models.CharField(max_length=200)
    status = models.CharField(max_length=10, choices=Status.choices, default=Status.QUEUED)
    stage = models.CharField(max_length=20, blank=True)
    progress_pct = models.PositiveSmallIntegerField(default=0)
    attempt = models.PositiveSmallIntegerField(default=0)
    failure = models.CharField(max_length=20, choices=Failure.choices, blank=True)
    request = models.JSONField()  # as it was submitted
    resolved = models.JSONField()
    result = models.JSONField(null=True)
    charts = models.JSONField(null=True)
    summary = models.JSONField(default=dict)
    created_at = models.DateTimeField(auto_now_add=True)
    heartbeat_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    objects = StudyQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        verbose_name = _("study")
        verbose_name_plural = _("studies")
        ordering = ("-created_at",)
        indexes = [models.Index(fields=("owner", "-created_at")), models.Index(fields=("-created_at",))]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("study", args=[self.pk])

    def search_words(self) -> str:
        place = self.resolved.get("place", {}).get("town") or ""
        return f"{self.name} {place} {self.resolved['tariff']['distributor'] or ''}"

    @property
    def unfinished(self) -> bool:
        return self.status in self.UNFINISHED

from typing import Any, Self

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from catalog.models.base import Searchable, SearchQuerySet
from catalog.models.job import Job


class StudyQuerySet(SearchQuerySet):
    def visible_to(self, user: Any) -> Self:
        return self.all() if user.is_staff else self.filter(owner=user)

    def brief(self) -> Self:
        """Without the large columns."""
        return self.defer("request", "resolved", "result", "charts")


class Study(Job, Searchable):
    """A study, with everything needed to show it again unchanged."""

    work = "sizing.jobs.work"

    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="studies")
    kind = models.CharField(max_length=30)
    name = models.CharField(max_length=200)
    request = models.JSONField()  # as it was submitted
    resolved = models.JSONField()
    result = models.JSONField(null=True)
    charts = models.JSONField(null=True)
    summary = models.JSONField(default=dict)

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


class StudySlice(models.Model):
    """A part of a large study's screen, for any worker to take. It is deleted when the study ends."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="slices")
    index = models.PositiveSmallIntegerField()
    attempt = models.PositiveSmallIntegerField(default=0)
    screen = models.BinaryField()
    found = models.BinaryField(null=True)

    class Meta:
        ordering = ("index",)
        constraints = [models.UniqueConstraint(fields=("study", "index"), name="one_row_for_each_slice")]

    def __str__(self) -> str:
        return f"{self.study_id} #{self.index}"

"""Changing what a study's documents say of the customer and the site, and sharing its proposal."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from sizing.models import CustomerLink, Study
from sizing.reports.dossier import Dossier
from sizing.schemas.handover import HandoverSchema


@transaction.atomic
def update(study: Study, changes: Any) -> None:
    """Fields that are not named stay as they are. Raises ValidationError."""
    row = Study.objects.filter(pk=study.pk)
    stored = row.select_for_update().values_list("handover", flat=True).get()
    if isinstance(changes, Mapping):
        merged = {name: stored.get(name, {}) | new for name, new in changes.items() if isinstance(new, Mapping)}
        changes = stored | dict(changes) | merged
    context = {"roof_count": len(study.resolved["inputs"].get("roofs", ()))}
    checked = HandoverSchema(context=context).run_validation(changes)
    # Defaults are not stored, so that a form can show them as defaults.
    study.handover = {
        name: {key: checked[name][key] for key, value in given.items() if value not in (None, "")}
        for name, given in changes.items()
        if given
    }
    row.update(handover=study.handover, search_text=study.index().search_text)


def share(study: Study, design: int | None, language: str) -> CustomerLink:
    same = {"design": Dossier.of_study(study, design).index, "language": language}
    return study.links.filter(**same).first() or study.links.create(**same)

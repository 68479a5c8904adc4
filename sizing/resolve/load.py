"""A study's consumption: a typical profile, or an imported load curve."""

import numpy as np
from django.utils.translation import gettext as _

from catalog.models import LoadSeries
from catalog.schema_fields import invalid, twelve
from sizing.engine.load import PROFILES
from sizing.engine.records import Json, rounded
from sizing.engine.year import MONTH_OF_HOUR


def resolve_load(load: Json, modality: str) -> Json:
    """Fill in `load`, and return its hourly values if it has a curve. Monthly totals, if given, scale the curve."""
    hourly = {}
    if load["profile"] not in PROFILES:
        curve = LoadSeries.objects.filter(name=load["profile"]).first()
        if curve is None:
            message = _("Give one of %s, or the name of an imported load curve.") % ", ".join(PROFILES)
            raise invalid({("load", "profile"): message})
        hourly["load_kwh"] = curve.hourly_kwh
        if load["monthly_kwh"] is None:
            load["monthly_kwh"] = rounded(np.bincount(MONTH_OF_HOUR, curve.hourly_kwh), 3)
    if load["peak_monthly_kwh"] is not None:
        if np.greater(twelve(load["peak_monthly_kwh"]), twelve(load["monthly_kwh"])).any():
            raise invalid({("load", "peak_monthly_kwh"): _("This cannot be more than the whole month's consumption.")})
        if modality == "conventional":
            raise invalid({("load", "peak_monthly_kwh"): _("A conventional tariff has no peak.")})
    return hourly

"""A study's equipment as plain, priced records, and as the engine's own types."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from catalog import models
from catalog.models.equipment import LEAST_PRICE, TRACKER_FIELDS
from catalog.schema_fields import invalid
from sizing.engine.equipment import Inverter, Module, Tracker
from sizing.engine.records import Json, notice
from sizing.resolve.accounts import build

MODELS: dict[str, Any] = {"modules": models.Module, "inverters": models.Inverter}
PRICING = {
    "modules": ("power_w", "default_module_price_per_w"),
    "inverters": ("ac_power_w", "default_inverter_price_per_w"),
}


def load_equipment(inputs: Json) -> dict[str, list[Json]]:
    """Everything that the study tries, at today's prices."""
    equipment, loaded = inputs["equipment"], {}
    for group, model in MODELS.items():
        if equipment[group]:
            items = listed_items(group, equipment[group])
        else:
            in_use = model.objects.filter(active=True)
            items = catalog_items(in_use if equipment["include_unverified"] else in_use.filter(verified=True))
        loaded[group] = [priced(group, item, inputs["costs"]) for item in items]
    return loaded


def listed_items(group: str, entries: Sequence[int | Json]) -> list[Json]:
    model = MODELS[group]
    ids = [entry for entry in entries if isinstance(entry, int)]
    stored = {item["id"]: item for item in catalog_items(model.objects.filter(pk__in=ids))} if ids else {}
    blank = {field.name: field.get_default() for field in model._meta.fields if field.name != "search_text"}
    items = []
    for index, entry in enumerate(entries):
        if isinstance(entry, int) and entry not in stored:
            raise invalid({("equipment", group, index): _("The catalog has no item with this id.")})
        items.append(stored[entry] if isinstance(entry, int) else blank | entry)
    for name, count in Counter(item["name"] for item in items).items():
        if count > 1:
            raise invalid({("equipment", group): _("Two items are named %s. Names tell designs apart.") % name})
    return items


def catalog_items(queryset: QuerySet[Any]) -> list[Json]:
    items = list(queryset.values(*(f.name for f in queryset.model._meta.fields if f.name != "search_text")))
    if queryset.model is not models.Inverter:
        return items
    trackers: defaultdict[int, list[Json]] = defaultdict(list)
    for group in models.Tracker.objects.filter(inverter__in=queryset).values("inverter", "count", *TRACKER_FIELDS):
        trackers[group["inverter"]] += [{name: group[name] for name in TRACKER_FIELDS}] * group["count"]
    return [item | {"trackers": trackers[item["id"]]} for item in items if trackers[item["id"]]]


def priced(group: str, item: Json, costs: Json) -> Json:
    power, price_per_w = PRICING[group]
    if item["price"] is None:
        return item | {"price": item[power] * costs[price_per_w], "price_assumed": True}
    return item | {"price_assumed": False}


def build_module(item: Json) -> Module:
    return build(Module, item)


def build_inverter(item: Json) -> Inverter:
    return build(Inverter, item, trackers=tuple(build(Tracker, tracker) for tracker in item["trackers"]))


def equipment_warnings(used: dict[str, list[Json]], roofs: list[Json]) -> Iterable[Json]:
    """About the items that the result names."""
    items = used["modules"] + used["inverters"]
    counts = {
        "generic_equipment": sum(item["generic"] for item in items),
        "unverified_equipment": sum(not item["verified"] for item in items),
        "inactive_equipment": sum(not item["active"] for item in items),
        "price_assumed": sum(item["price_assumed"] for item in items),
        "price_too_low": sum(item["price"] < LEAST_PRICE for item in items),
        "fit_by_area": sum(not item["length_m"] for item in used["modules"] + roofs),
        "mppt_above_dc_limit": sum(
            any(tracker["mppt_max_v"] > item["max_dc_voltage_v"] for tracker in item["trackers"])
            for item in used["inverters"]
        ),
    }
    return [notice(code, count=count) for code, count in counts.items() if count]

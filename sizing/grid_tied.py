"""The grid-tied kind of study: between its validated input and the engine."""

import datetime
from dataclasses import replace

from django.utils import timezone

from catalog.schema_fields import twelve
from finance.cashflow import Outlook
from finance.loans import Loan
from sizing.engine.design import Progress
from sizing.engine.energy import Losses
from sizing.engine.grid_tied import size
from sizing.engine.load import Load
from sizing.engine.problem import HIGHEST_LOW_VOLTAGE_V, Connection, Costs, Limits, OtherUnit, Problem, Roof
from sizing.engine.records import Json, notice
from sizing.engine.rows import shadow_ratio
from sizing.engine.weather import MonthlyClimate, Site
from sizing.resolve import equipment as gear
from sizing.resolve.accounts import build, build_account, check_contract, exact_shares, resolve_other_units
from sizing.resolve.load import resolve_load
from sizing.resolve.site import resolve_site
from sizing.resolve.tariff import resolve_tariff, warn_of_fractions
from sizing.schemas.grid_tied import CLASSIC_PERFORMANCE_RATIO_PCT, DEFAULT_DC_LOSSES_PCT
from sizing.schemas.money import YEARLY_CHANGE_DEFAULTS

EARLIEST_DEFAULT_START = "2027-01"
LEAST_SELF_CLEANING_TILT_DEG = 5
EXAMPLE = {
    "kind": "grid_tied",
    "site": {"town": "Campinas/SP"},
    "roofs": [{"length_m": 10, "width_m": 6, "tilt_deg": 18, "azimuth_deg": "N"}],
    "load": {"monthly_kwh": 550},
    "connection": {"phases": 2, "voltage_v": 220},
    "tariff": {"distributor": "CPFL Paulista"},
}


def resolve(inputs: Json) -> Json:
    warnings: list[Json] = []
    resolved = resolve_site(inputs["site"], warnings)
    for group in gear.MODELS:
        gear.listed_items(group, inputs["equipment"][group] or [])
    _fill_defaults(inputs, warnings)

    load, connection = inputs["load"], inputs["connection"]
    # Without a bill to work out, only the tariff's full price matters, and so do only the warnings about that.
    billed, about_bills = bool(load) and inputs["method"] != "classic", list[Json]()
    tariff = resolve_tariff(inputs["tariff"], resolved["place"]["state"], about_bills)
    other_tariffs = []
    if load:
        resolved["hourly"] |= resolve_load(load, tariff["modality"])
        check_contract(connection, tariff, about_bills)
        other_tariffs = resolve_other_units(load["other_units"], tariff, about_bills, ("load", "other_units"))
    about_price = (
        ("tariff_",) if tariff["price_per_kwh"] else ("tariff_", "small_", "icms_assumed", "pis_cofins_assumed")
    )
    warnings += [warning for warning in about_bills if billed or warning["code"].startswith(about_price)]

    if not load and inputs["method"] != "classic":
        warnings.append(notice("no_consumption"))
    if tariff["flag_per_kwh"]:
        warnings.append(notice("flag_for_life"))
    warn_of_fractions(inputs["finance"], ("discount_rate_pct", "tariff_growth_pct", "inflation_pct"), warnings)
    if (connection["voltage_v"] or 0) > HIGHEST_LOW_VOLTAGE_V:
        warnings.append(notice("transformer_needed"))
    if not (connection["phases"] and connection["voltage_v"]):
        warnings.append(notice("connection_unchecked"))
    if inputs["site"]["plane_kwh_m2_day"] and len({(r["tilt_deg"], r["azimuth_deg"]) for r in inputs["roofs"]}) > 1:
        warnings.append(notice("one_plane_for_all_roofs"))
    return resolved | {"inputs": inputs, "tariff": tariff, "other_tariffs": other_tariffs, "warnings": warnings}


def _fill_defaults(inputs: Json, warnings: list[Json]) -> None:
    """Those that depend on the site, the method or the date."""
    finance, losses, classic = inputs["finance"], inputs["losses"], inputs["method"] == "classic"
    for roof in inputs["roofs"]:
        if roof["azimuth_deg"] is None:
            roof["azimuth_deg"] = 0 if inputs["site"]["latitude"] <= 0 else 180
            warnings.append(notice("azimuth_assumed"))
        if roof["tilt_deg"] < LEAST_SELF_CLEANING_TILT_DEG:
            warnings.append(notice("lying_flat"))
    if losses["performance_ratio_pct"] is None and classic:
        losses["performance_ratio_pct"] = CLASSIC_PERFORMANCE_RATIO_PCT
    elif losses["performance_ratio_pct"] is None and losses["dc_losses_pct"] is None:
        losses["dc_losses_pct"] = DEFAULT_DC_LOSSES_PCT
    if classic and any(finance[name] for name in YEARLY_CHANGE_DEFAULTS):
        warnings.append(notice("classic_is_level"))
    for name, default in YEARLY_CHANGE_DEFAULTS.items():
        if classic or finance[name] is None:
            finance[name] = 0 if classic else default
    next_month = timezone.localdate().replace(day=1) + datetime.timedelta(days=31)
    finance["start"] = finance["start"] or max(f"{next_month:%Y-%m}", EARLIEST_DEFAULT_START)


def build_problem(resolved: Json) -> Problem:
    inputs, climate = resolved["inputs"], resolved["climate"]
    site, finance, load, connection = inputs["site"], inputs["finance"], inputs["load"], inputs["connection"]
    irradiation = twelve(climate["ghi_kwh_m2_day"] or site["plane_kwh_m2_day"])
    weather = resolved["hourly"].get("weather")
    return Problem(
        method=inputs["method"],
        site=build(Site, weather["site"] if weather else site | resolved["place"]),
        hourly_weather=weather and weather["columns"],
        climate=MonthlyClimate(
            irradiation, tuple(climate["daily_spread"]), climate["mean_temp_c"], climate["wind_m_s"]
        ),
        climate_uncertainty_pct=climate["uncertainty_pct"],
        plane_kwh_m2_day=irradiation if site["plane_kwh_m2_day"] else None,
        min_temp_c=site["min_temp_c"],
        max_cell_temp_c=site["max_cell_temp_c"],
        roofs=build_roofs(inputs),
        connection=build(Connection, connection),
        limits=build(Limits, inputs["limits"]),
        losses=build(Losses, inputs["losses"]),
        costs=build(Costs, inputs["costs"]),
        account=build_account(resolved["tariff"], connection),
        load=_build_load(load, resolved["hourly"].get("load_kwh")) if load else None,
        other_units=_build_other_units(load, resolved["other_tariffs"]) if load else (),
        start=finance["start"],
        outlook=build(Outlook, finance),
        loan=build(Loan, finance["loan"]) if finance["loan"] else None,
    )


def build_roofs(inputs: Json) -> tuple[Roof, ...]:
    roofs = (build(Roof, roof) for roof in inputs["roofs"])
    latitude = inputs["site"]["latitude"]
    return tuple(replace(r, shadow_ratio=shadow_ratio(latitude, r.azimuth_deg)) if r.is_flat else r for r in roofs)


def _build_load(load: Json, hourly_kwh: list[float] | None) -> Load:
    built = build(Load, load, monthly_kwh=twelve(load["monthly_kwh"]), shape=hourly_kwh and tuple(hourly_kwh))
    peak_kwh = load["peak_monthly_kwh"]
    return built if peak_kwh is None else replace(built, peak_monthly_kwh=twelve(peak_kwh))


def _build_other_units(load: Json, tariffs: list[Json]) -> tuple[OtherUnit, ...]:
    return tuple(
        OtherUnit(build_account(tariff, unit), twelve(unit["monthly_kwh"]), share)
        for unit, tariff, share in zip(load["other_units"], tariffs, exact_shares(load), strict=True)
    )


def compute(resolved: Json, progress: Progress) -> Json:
    tried = gear.load_equipment(resolved["inputs"])
    modules = [gear.build_module(item) for item in tried["modules"]]
    inverters = [gear.build_inverter(item) for item in tried["inverters"]]
    result = size(build_problem(resolved), modules, inverters, progress)

    used = {}
    for group, key in (("modules", "module"), ("inverters", "inverter")):
        names = {design[key] for design in result["designs"]}
        used[group] = [item for item in tried[group] if item["name"] in names]
    result["warnings"] += gear.equipment_warnings(used, resolved["inputs"]["roofs"])
    return result | {"equipment": used}


def title(resolved: Json) -> str:
    site = resolved["inputs"]["site"]
    return resolved["place"]["town"] or f"{site['latitude']}, {site['longitude']}"


def summary(result: Json) -> Json:
    """The little that the list of studies shows."""
    best = result["recommendations"]["highest_npv"]
    fields = ("dc_power_w", "investment", "npv", "payback_years")
    return {} if best is None else {name: result["designs"][best][name] for name in fields}

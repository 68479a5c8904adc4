"""The words for each warning code."""

import datetime
from typing import Any

from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _

from catalog.display import number
from sizing.engine.records import Json

HOW_TO_RELAX = {
    "voc_cold": _("One module alone passes the inverters' voltage limit in the cold. Try other equipment."),
    "mppt_window": _(
        "No string length stays inside the MPPT window. Check the temperatures and any exact number of modules, "
        "or try other equipment."
    ),
    "current": _(
        "The trackers cannot take the current. Allow some current overload or more inverters, free the number of "
        "modules, or try other equipment."
    ),
    "fdi": _("No number of modules falls inside the FDI range. Widen the range, or free the number of modules."),
    "area": _("The roof is too small. Enlarge it, add another roof, reduce the margin, or raise the highest FDI."),
    "connection": _("The inverters that fit do not suit this connection. Check its phases and voltage."),
    "budget": _("Every design that fits costs more than the budget. Raise the budget."),
}

BATTERY_HOW_TO_RELAX = {
    "bus": _("No controller, battery and inverter share a battery voltage. Try other equipment."),
    "string": _("No string of these modules suits the controllers' voltage. Try other equipment, or another count."),
    "controller": _("The controllers cannot carry even one string. Try larger controllers or smaller modules."),
    "inverter": _("No inverter carries the peak load. Allow more inverters in parallel, or check the peak."),
    "connection": _("No inverter suits this connection. A hybrid system needs one that can feed the grid."),
    "bank": _("The bank needs more strings than are allowed. Lower the autonomy, or try larger batteries."),
    "energy": _("The modules cannot make the energy needed. Free their number, or check the losses."),
    "area": _("The modules do not fit the area. Enlarge it, or reduce the consumption."),
    "fdi": _("No inverter is within the FDI range. Widen the range, or allow more inverters in parallel."),
    "budget": HOW_TO_RELAX["budget"],
}

COMPONENT_NAMES = {
    "pv": _("Solar"),
    "wind": _("Wind"),
    "hydro": _("Micro-hydro"),
    "biogas": _("Biogas"),
    "gas_holder": _("Gas holder"),
    "battery": _("Batteries"),
    "inverter": _("Inverter"),
}

# Shown above the results: each may change a decision.
WARNINGS = {
    "no_equipment": _("The catalog has no active, verified module or inverter to try."),
    "no_feasible_design": _("No design passes every rule. %(rule)s"),
    "no_battery_equipment": _("The catalog lacks an active, verified module, controller, battery or battery inverter."),
    "no_battery_design": _("No design passes every rule. %(battery_rule)s"),
    "no_reliable_design": _(
        "No design serves %(served_pct)s%% of the energy within the limits. Lower the target, or raise the area, the "
        "budget or the inverter's power."
    ),
    "much_spilled": _(
        "At every level, %(share_pct)s%% or more of the solar energy is spilled: the system is sized for the worst "
        "%(hours)s hours of the year. A longer period, a higher limit or another source may make it smaller."
    ),
    "peak_unknown": _("The peak load was not given, so the inverter was not checked against it."),
    "many_battery_strings": _(
        "%(count)s lead-acid strings in parallel share their charge badly. Prefer larger batteries."
    ),
    "many_controllers": _("It takes %(count)s charge controllers. Fewer, larger ones may be worth their price."),
    "fast_discharge": _("The peak load draws about %(current_a)s A, which is fast for this bank. Check its datasheet."),
    "fast_charge": _(
        "The array can give about %(current_a)s A, which is fast for this bank. Limit the charging current."
    ),
    "often_unserved": _(
        "In simulation this design serves only %(served_pct)s%% of the energy. "
        "Size by the share to serve for a safer one."
    ),
    "battery_wears_early": _(
        "In simulation the bank lasts %(years)s years, and its replacements were priced every %(priced)s years. "
        "Replaced as it wears out, the cost over the life is R$ %(cost)s."
    ),
    "flow_in_litres": _("The flow given is %(litres)s litres a second. If you meant litres, divide it by 1,000."),
    "pwm_loss": _(
        "With PWM controllers the modules give %(share_pct)s%% less than with MPPT ones. The figures count that, and "
        "the design has more modules to make up for it."
    ),
    "clipped": _(
        "The inverter is small for the array, and %(share_pct)s%% of the energy is lost. The figures count that."
    ),
    "ratio_not_simulated": _(
        "Sizing by the energy served uses the hourly model, so the fixed performance ratio was not used."
    ),
    "peak_under_profile": _(
        "The consumption profile reaches %(peak_w)s W, which is over the peak load given. Check both, since they size "
        "the inverter and the batteries."
    ),
    "drop_replaces_degradation": _("The yearly drop in the ratio was used, and the modules' degradation was not."),
    "one_cap_binds": _(
        "No mix keeps within %(lpsp_pct)s%% unserved. Raising any one of these caps would do: %(components)s."
    ),
    "caps_bind": _("No mix keeps within %(lpsp_pct)s%% unserved. All of these caps must be raised: %(components)s."),
    "sources_fall_short": _(
        "No mix keeps within %(lpsp_pct)s%% unserved, whatever the caps: the sources cannot meet this load. Add a "
        "source, or start with charged batteries."
    ),
    "time_limit": _(
        "At %(lpsp_pct)s%% unserved the solver reached its time limit. The mix shown works, but may not be the "
        "cheapest."
    ),
    "no_answer_in_time": _(
        "At %(lpsp_pct)s%% unserved the solver reached its time limit with no answer. Raise the limit."
    ),
    "needs_rationing": _(
        "The limit holds if use is cut back ahead of the leanest days. With no such care, the worst period would go "
        "%(worst_pct)s%% unserved."
    ),
    "wind_estimate": _(
        "The wind of %(speed_m_s)s m/s is only the built-in estimate for a wide area, and a turbine's output goes with "
        "its cube. Measure it on the site before buying one."
    ),
    "typical_days": _(
        "Typical days have no dull or calm spells, so the stores come out smaller than a real year needs."
    ),
    "peak_from_shape": _("The peak load was not given, so the highest hourly mean stood in. The real peak is higher."),
    "diesel_part_time": _(
        "With no batteries, the generator gives power for only %(hours)s hours a day, unlike the others."
    ),
    "no_catalog_pv": _(
        "No off-grid system in the catalog suits this load, so solar was left out. Size it by unit costs."
    ),
    "nothing_pays": _("No design pays for itself at this discount rate: every NPV is negative."),
    "some_not_wireable": _("Designs whose modules cannot be wired in equal strings: %(count)s. They are marked."),
    "classic_ignores_consumption": _(
        "The classic method values every kWh at the full tariff, even beyond the consumption. The real saving is lower."
    ),
    "classic_is_level": _("The classic method ignores tariff growth, inflation, degradation and maintenance."),
    "no_consumption": _("With no consumption given, every kWh is valued at the full tariff. A real bill saves less."),
    "connection_unchecked": _("Without the connection's phases and voltage, the inverters were not fully checked."),
    "transformer_needed": _(
        "The connection is at medium voltage, so the inverters' voltage was not checked. No transformer is "
        "in the price."
    ),
    "flag_for_life": _("The tariff flag is charged in every month of the system's life, which raises the saving."),
    "small_percentage": _("A percentage was given as %(value)s. Percentages run from 0 to 100, so check it."),
    "other_distributor": _(
        "Surplus can only go to units of the same distributor, and one unit is with %(distributor)s."
    ),
    "download_failed": _(
        "Neither PVGIS nor NASA POWER gave data for this site, so the stored climate was used. Check the internet "
        "connection, or import a weather file."
    ),
    "weather_inconsistent": _(
        "The weather file's beam and diffuse light add up to %(closure_pct)s%% of its global light, so the "
        "generation is in doubt by as much. Prefer another source."
    ),
    "climate_far": _("The nearest climate data is %(km)s km from the site."),
    "flat_irradiation": _("One irradiation for every month overstates what tilt gains in winter. Give all twelve."),
    "one_plane_for_all_roofs": _(
        "The irradiation on the plane was applied to every roof, though they face differently."
    ),
    "tariff_expired": _("The tariff of %(distributor)s expired on %(date)s. Check the prices against a recent bill."),
    "tariff_other_state": _("The site is in %(state)s, and %(distributor)s serves another state."),
    "fio_b_assumed": _("Fio B was taken as 23%% of the price with taxes. Give the real figure if you have it."),
    "group_a_fio_b_assumed": _(
        "Fio B on energy was taken as zero, except at Verde's peak, where it is 23%% of the price with taxes."
    ),
    "generation_demand_assumed": _("No TUSDg was given, so inverter power above the contracted demand is not charged."),
    "gd3_charges_assumed": _("For GD III, transmission was taken as 15%% of TUSD, and the sector charges as 2%%."),
    "unverified_equipment": _("Items whose limits were not checked against a datasheet: %(count)s."),
    "inactive_equipment": _("Items that are inactive in the catalog: %(count)s."),
    "price_assumed": _("Items with no price, for which a price per watt was assumed: %(count)s."),
    "price_too_low": _("Items priced at next to nothing, which makes their designs look better: %(count)s."),
    "fit_by_area": _("Some sides are unknown, so modules were fitted by area alone. Fewer may really fit."),
    "not_wireable": _(
        "These %(module_count)s modules cannot be wired in equal strings within the limits. Do not build this "
        "design as it is; the detailed method finds the counts that work."
    ),
    "thin_voltage_margin": _(
        "The strings come within 2%% of the voltage limit at %(min_temp_c)s °C. Confirm the site's record low."
    ),
    "current_overload": _("The strings pass the trackers' working current, which costs %(loss_kwh)s kWh a year."),
    "mini_generation": _(
        "At %(ac_power_kw)s kW this is mini generation (above 75 kW), with other connection rules and usually Grupo A."
    ),
    "above_distributed_generation": _(
        "At %(ac_power_kw)s kW this passes the 3 MW limit of solar distributed generation."
    ),
    "may_be_gd3": _("At %(ac_power_kw)s kW, with surplus sent to other units, this system may fall under GD III."),
    "no_fuse_fits": _(
        "The parallel strings need fuses of at least %(lowest_a)s A and at most %(highest_a)s A, and no standard "
        "fuse is in that range. Do not build this as it is: choose a design with fewer strings on a tracker."
    ),
    "fuse_limit_unknown": _("The module's maximum series fuse is unknown. Check the fuses against its datasheet."),
    "no_dc_cable": _("No DC cable up to 16 mm² carries the current within a 3%% drop. Shorten the run."),
    "no_ac_cable": _("No tabulated AC cable and breaker suit a circuit. It needs a design of its own."),
    "no_protection_size": _(
        "A switch or a surge protector is beyond the tabulated sizes. It needs a design of its own."
    ),
    "above_main_breaker": _(
        "The system needs a main breaker of at least %(least_a)s A, and the site has %(breaker_a)s A. Ask the "
        "distributor for a larger connection, or choose a smaller design."
    ),
    "main_breaker_unknown": _("The site's main breaker was not given. It should be at least %(least_a)s A."),
    "breaker_above_main": _(
        "The system's own breaker, of %(own_a)s A, is larger than the site's main one, of %(breaker_a)s A. The main "
        "breaker may trip first, and the distributor may not accept it."
    ),
    "medium_voltage_left_out": _(
        "The AC side was sized at %(voltage_v)s V. The transformer and the medium-voltage protection are left out."
    ),
    "ac_supply_assumed": _(
        "Some phases or voltages are unknown, so the AC side was sized at %(voltage_v)s V. Confirm it on the site."
    ),
    "check_trunk_cable": _("Check how many microinverters their maker allows on one circuit."),
    "phase_limit": _("%(ac_power_kw)s kW of single-phase inverters may pass the distributor's limit for one phase."),
}

# Listed with the assumptions.
NOTES = {
    "synthetic_weather": _("The simulated years are synthetic: made from monthly means, with random dull spells."),
    "weather_repeated": _(
        "Years in the weather series: %(count)s. They were repeated to fill the %(years)s simulated."
    ),
    "nothing_essential": _("With no essential load, adaptive control never sees a lack of sun."),
    "indicative_prices": _("Prices that were not given are indicative ones for 2026. Replace them with quotations."),
    "climate_estimate": _(
        "The irradiation is an estimate (±%(uncertainty_pct)s%% a year). For a firm proposal, download the site's "
        "weather, or import the INPE Atlas or a station's files."
    ),
    "min_temp_estimated": _("The record low of %(min_temp_c)s °C is an estimate. Valleys and hills get colder."),
    "weather_filled": _("Days of the weather series that were missing or faulty, and were filled: %(count)s."),
    "mean_temp_assumed": _("With no temperature data near the site, a mean of %(mean_temp_c)s °C was assumed."),
    "azimuth_assumed": _("A roof with no direction was taken to face the equator."),
    "lying_flat": _(
        "Modules under 5° collect dirt. For tilted rows on a slab, choose the flat roof and give the rows' tilt."
    ),
    "generic_equipment": _("Generic items have typical values and indicative prices. Check the real datasheets."),
    "mppt_above_dc_limit": _("Where an MPPT maximum is above the maximum DC voltage, the lower of the two applies."),
    "some_mini_generation": _("Designs above 75 kW AC, which count as mini generation: %(count)s."),
    "phases_assumed": _("With no number of phases given, the minimum bill was taken as 50 kWh."),
    "icms_assumed": _("ICMS was assumed to be %(icms_pct)s%%. Some states charge less on low consumption."),
    "pis_cofins_assumed": _("PIS + COFINS was assumed to be %(pis_cofins_pct)s%%. It changes every month."),
    "icms_base_by_state": _("ICMS on compensated energy follows what has been seen or reported in %(state)s."),
    "icms_base_unknown": _("How this state taxes compensated energy is unknown, so ICMS on TUSD was assumed."),
    "peak_hours_assumed": _("Peak was assumed to run from 18:00 to 21:00 on working days."),
    "branca_minimum_assumed": _("With no conventional tariff given, the minimum bill uses the off-peak price."),
}

NOTHING_FITS = {
    "no_equipment", "no_feasible_design", "no_battery_equipment", "no_battery_design", "no_reliable_design",
    "one_cap_binds", "caps_bind", "sources_fall_short", "no_answer_in_time",
}  # fmt: skip
# All that a proposal repeats. Any other may be about the installer's costs, or about designs that are not offered.
FOR_CUSTOMERS = {
    "not_wireable", "no_consumption", "classic_ignores_consumption", "classic_is_level", "transformer_needed",
    "flag_for_life", "weather_inconsistent", "mini_generation", "above_distributed_generation", "icms_assumed",
    "pis_cofins_assumed", "icms_base_unknown", "phases_assumed", "peak_hours_assumed", "synthetic_weather",
    "weather_repeated", "battery_wears_early", "peak_unknown", "needs_rationing", "wind_estimate", "typical_days",
    "clipped", "peak_from_shape", "diesel_part_time", "no_catalog_pv",
}  # fmt: skip


def message(warning: Json) -> str:
    """In the active language."""
    template = WARNINGS.get(warning["code"]) or NOTES.get(warning["code"])
    if template is None:  # stored by another release
        return warning["message"]
    return template % {name: _written(name, value) for name, value in warning["params"].items()}


def _written(name: str, value: Any) -> Any:
    if name == "rule":
        return HOW_TO_RELAX[value]
    if name == "battery_rule":
        return BATTERY_HOW_TO_RELAX[value]
    if name == "components":
        return ", ".join(str(COMPONENT_NAMES[each]) for each in value)
    if name == "date":
        return date_format(datetime.date.fromisoformat(value))
    return value if isinstance(value, str) else number(round(value, 2))

"""How far a design is from each limit, and what to warn of. Worked out afresh from its strings."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator

from sizing.engine.design import Design
from sizing.engine.problem import Problem
from sizing.engine.records import Json, notice, rounded

MICRO_GENERATION_W = 75_000
REMOTE_GD2_W = 500_000
DISTRIBUTED_GENERATION_W = 3_000_000
USUAL_PHASE_LIMIT_W = 10_000
THIN_VOLTAGE_MARGIN_PCT = 2


def margins(problem: Problem, design: Design, investment: float) -> list[Json]:
    """One row a check, for the string or inverter that comes closest to its limit."""
    limits, module, inverter = problem.limits, design.module, design.inverter
    rows = list(_string_margins(problem, design)) if design.wireable else []

    loads: Counter[int] = Counter()
    for strings in design.layout:
        loads[strings.inverter] += strings.module_count
    arrays_w = [count * module.power_w for count in loads.values()]
    if problem.method != "classic":
        rows.append(margin("fdi", "fdi_min", [(inverter.ac_power_w / max(arrays_w), limits.fdi_min)], floor=True))
        rows.append(margin("fdi", "fdi_max", [(inverter.ac_power_w / min(arrays_w), limits.fdi_max)]))
    if inverter.max_dc_power_w:
        rows.append(margin("fdi", "dc_power_w", [(max(arrays_w), inverter.max_dc_power_w)]))
    for roof, (count, capacity) in enumerate(zip(design.modules_by_roof, design.roof_capacity, strict=True)):
        if count:
            rows.append(margin("area", "modules", [(count, capacity)]) | {"roof": roof})
    if problem.connection.phases and inverter.phases:
        rows.append(margin("connection", "phases", [(inverter.phases, problem.connection.phases)]))
    if limits.budget:
        rows.append(margin("budget", "investment", [(investment, limits.budget)]))
    return rows


def _string_margins(problem: Problem, design: Design) -> Iterator[Json]:
    module, inverter = design.module, design.inverter
    used = {(s.in_series, s.in_parallel, inverter.trackers[s.tracker]) for s in design.layout}
    voc_v, cold_v = module.voc_at(problem.min_temp_c), module.vmp_at(problem.min_temp_c)
    hot_v, overload = module.vmp_at(problem.max_cell_temp_c), 1 + problem.limits.current_overload_pct / 100
    max_voltage_v = min(inverter.max_dc_voltage_v, module.max_system_voltage_v or math.inf)

    yield margin("voc_cold", "voc_cold_v", [(s * voc_v, max_voltage_v) for s, _, _ in used])
    yield margin("mppt_window", "vmp_hot_v", [(s * hot_v, t.mppt_min_v) for s, _, t in used], floor=True)
    yield margin("mppt_window", "vmp_cold_v", [(s * cold_v, t.mppt_max_v) for s, _, t in used])
    yield margin("current", "isc_a", [(p * module.isc_a, t.short_circuit_limit_a) for _, p, t in used])
    yield margin("current", "imp_a", [(p * module.working_current_a, t.max_current_a * overload) for _, p, t in used])
    if inputs := [(p, t.max_strings) for _, p, t in used if t.max_strings]:
        yield margin("current", "strings", inputs)


def margin(rule: str, check: str, readings: Iterable[tuple[float, float]], *, floor: bool = False) -> Json:
    sign = -1 if floor else 1
    room, value, limit = min((sign * (1 - value / limit), value, limit) for value, limit in readings)
    figures = {"value": rounded(value, 3), "limit": rounded(limit, 3), "margin_pct": rounded(100 * room, 1)}
    return {"rule": rule, "check": check} | figures


def size_warnings(problem: Problem, ac_power_w: float) -> Iterator[Json]:
    """Where the law changes with a plant's size."""
    ac_power_kw = ac_power_w / 1000
    if ac_power_w > DISTRIBUTED_GENERATION_W:
        yield notice("above_distributed_generation", ac_power_kw=ac_power_kw)
    if ac_power_w > MICRO_GENERATION_W:
        yield notice("mini_generation", ac_power_kw=ac_power_kw)
    if ac_power_w > REMOTE_GD2_W and problem.other_units and problem.account.tariff.regime == "gd2":
        yield notice("may_be_gd3", ac_power_kw=ac_power_kw)


def design_warnings(problem: Problem, design: Design, its_margins: list[Json], losses_kwh: Json) -> Iterator[Json]:
    if not design.wireable:
        yield notice("not_wireable", module_count=design.module_count)
    if any(row["rule"] == "voc_cold" and row["margin_pct"] < THIN_VOLTAGE_MARGIN_PCT for row in its_margins):
        yield notice("thin_voltage_margin", min_temp_c=problem.min_temp_c)
    if losses_kwh.get("current_limit"):
        yield notice("current_overload", loss_kwh=losses_kwh["current_limit"])
    yield from size_warnings(problem, design.ac_power_w)
    if design.inverter.phases in (1, 2):
        # Only a three-phase connection lets single-phase inverters be spread out.
        spread = 3 if problem.connection.phases == 3 else 1
        on_one_phase_w = math.ceil(design.inverter_count / spread) * design.inverter.ac_power_w
        if on_one_phase_w > USUAL_PHASE_LIMIT_W:
            yield notice("phase_limit", ac_power_kw=on_one_phase_w / 1000)

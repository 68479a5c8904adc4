"""Small inputs to vary, and the shortest way to run one."""

import json

import pytest
from rest_framework.exceptions import ValidationError

from sizing import pipeline

MODULE = {
    "name": "M550", "price": 600, "life_years": 30, "power_w": 550, "voc_v": 49.5, "vmp_v": 41.5, "isc_a": 14.0,
    "imp_a": 13.25, "voc_temp_coeff_pct": -0.27, "power_temp_coeff_pct": -0.35, "length_m": 2.278, "width_m": 1.134,
}  # fmt: skip
TRACKER = {"mppt_min_v": 90, "mppt_max_v": 550, "max_current_a": 16, "max_short_circuit_a": 20}
INVERTER = {
    "name": "I5", "price": 3000, "life_years": 30, "ac_power_w": 5000, "max_dc_voltage_v": 600,
    "trackers": [TRACKER, TRACKER],
}  # fmt: skip
MICRO = {
    "name": "Micro", "price": 1500, "ac_power_w": 2000, "max_dc_voltage_v": 60,
    "trackers": [{"mppt_min_v": 20, "mppt_max_v": 58, "max_current_a": 16, "max_strings": 1}] * 4,
}  # fmt: skip
ROOF = {"length_m": 20, "width_m": 10, "tilt_deg": 20, "azimuth_deg": 0}
UNTAXED = {"te_per_kwh": 0.3, "tusd_per_kwh": 0.5, "fio_b_per_kwh": 0.2, "icms_pct": 0, "pis_cofins_pct": 0}
LEVEL = {"tariff_growth_pct": 0, "inflation_pct": 0, "degradation_pct": 0, "maintenance_pct": 0, "start": "2027-01"}


def study(modules=(MODULE,), inverters=(INVERTER,), **sections):
    return {
        "kind": "grid_tied",
        "site": {"latitude": -23.5, "longitude": -46.6, "min_temp_c": 0},
        "roofs": [ROOF],
        "tariff": {"price_per_kwh": 1.0},
        "equipment": {"modules": list(modules), "inverters": list(inverters)},
    } | sections


def house(**sections):
    """On the starter catalog."""
    return {
        "kind": "grid_tied",
        "site": {"town": "Campinas/SP"},
        "roofs": [{"length_m": 10, "width_m": 6, "tilt_deg": 18, "azimuth_deg": "N"}],
        "load": {"monthly_kwh": 400},
        "connection": {"phases": 2, "voltage_v": 220},
        "tariff": {"distributor": "CPFL Paulista"},
    } | sections


def bill(months, **sections):
    return {
        "kind": "bill",
        "tariff": UNTAXED,
        "connection": {"phases": 1},
        "start": "2027-01",
        "months": months,
    } | sections


def run(request):
    """The result, after the round trips through JSON that a stored study makes."""
    resolved = json.loads(json.dumps(pipeline.resolve(request)))
    return json.loads(json.dumps(pipeline.compute(resolved, lambda stage, pct: None), allow_nan=False))


def best(request):
    return run(request)["designs"][0]


def errors(request):
    with pytest.raises(ValidationError) as raised:
        pipeline.resolve(request)
    return dict(line.split(": ", 1) for line in pipeline.describe_errors(raised.value))


def codes(holder):
    return {warning["code"] for warning in holder["warnings"]}

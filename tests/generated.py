"""Seeded catalogs of plausible, invented equipment, for tests and benchmarks."""

import numpy as np

SIZES_KW = (1.5, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 75, 100)


def modules(count, seed=0):
    rng, items = np.random.default_rng(seed), []
    for index in range(count):
        power_w, voc_v = 5.0 * int(rng.integers(66, 144)), rng.uniform(38, 54)
        vmp_v, width_m = 0.84 * voc_v, float(rng.choice([1.0, 1.134, 1.303]))
        values = {
            "price": power_w * rng.uniform(0.75, 1.1),
            "power_w": power_w,
            "voc_v": voc_v,
            "vmp_v": vmp_v,
            "isc_a": 1.06 * power_w / vmp_v,
            "voc_temp_coeff_pct": rng.uniform(-0.31, -0.24),
            "power_temp_coeff_pct": rng.uniform(-0.41, -0.26),
            "noct_c": rng.uniform(42, 47),
            "length_m": power_w / rng.uniform(195, 232) / width_m,
            "width_m": width_m,
        }
        items.append({"name": f"Module {index}"} | {name: round(value, 3) for name, value in values.items()})
    return items


def inverters(count, seed=0, largest_kw=100):
    """One in eight is a microinverter; the rest have up to 11 trackers, and some have unequal ones."""
    rng, items = np.random.default_rng(seed), []
    for index in range(count):
        if index % 8 == 7:
            inputs = int(rng.choice([2, 4]))
            power_w, max_v, per_w = inputs * rng.uniform(400, 600), 65, rng.uniform(0.7, 1.0)
            trackers = [{"mppt_min_v": 16, "mppt_max_v": 60, "max_current_a": 20, "max_strings": 1}] * inputs
        else:
            power_w = 1000 * float(rng.choice([kw for kw in SIZES_KW if kw <= largest_kw])) * rng.uniform(0.9, 1.1)
            max_v, per_w = 600 if power_w < 9000 else 1100, 0.9 * (power_w / 1000) ** -0.28 * rng.uniform(0.85, 1.3)
            window = {"mppt_min_v": round(max_v * rng.uniform(0.1, 0.25)), "mppt_max_v": max_v - 50}
            amps = rng.choice([14, 16, 20, 32, 40], 2).tolist()
            trackers = [window | {"max_current_a": amps[min(n, 1)]} for n in range(2 + int(power_w // 11_500))]
        items.append(
            {
                "name": f"Inverter {index}",
                "price": round(power_w * per_w, 2),
                "ac_power_w": round(power_w),
                "max_dc_voltage_v": max_v,
                "efficiency_pct": round(rng.uniform(95.5, 98.5), 1),
                "phases": 1 if power_w < 9000 else 3,
                "trackers": trackers,
            }
        )
    return items

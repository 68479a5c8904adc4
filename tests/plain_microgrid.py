"""The microgrid problem written the plain way, as one program with every window, to check and time the real solver."""

import numpy as np
from scipy import optimize, sparse

HOURLY = ("hydro", "biogas", "charged", "discharged", "unserved", "level", "held")


def cheapest(model, lpsp, whole=False, seconds=None):
    """SciPy's result: `fun` is the cost, and `x` starts with the six counts."""
    hours, width = len(model.load_kwh), model.window_hours
    one, rows, lows, highs = sparse.eye_array(hours), [], [], []

    def rule(low, high, counts=None, **terms):
        height = next(iter(terms.values())).shape[0]
        by_count = np.zeros((height, 12))  # six counts, then whether each is built at all
        for component, factor in (counts or {}).items():
            by_count[:, component] = factor
        blocks = [terms.get(name, sparse.csr_array((height, hours))) for name in HOURLY]
        rows.append(sparse.hstack([sparse.csr_array(by_count), *blocks]))
        lows.append(np.broadcast_to(low, height))
        highs.append(np.broadcast_to(high, height))

    before, first = sparse.eye_array(hours, k=-1), np.eye(1, hours)[0] * (model.start_share or 0)
    if model.start_share is None:
        before = before + sparse.eye_array(hours, k=hours - 1)
    supplied = {"hydro": one, "biogas": one, "discharged": one, "unserved": one, "charged": -one}
    rule(model.load_kwh, np.inf, {0: model.pv_kwh, 1: model.wind_kwh}, **supplied)
    rule(0, 0, {5: -first * model.unit[5]}, level=one - before, charged=-model.charge_efficiency * one, discharged=one)
    rule(-np.inf, model.gas_kwh, {4: -first * model.unit[4]}, held=one - before, biogas=one)
    for component, name in ((2, "hydro"), (3, "biogas"), (4, "held"), (5, "level")):
        rule(-np.inf, 0, {component: -model.unit[component]}, **{name: one})
    windows = sum(sparse.eye_array(hours - width + 1, hours, k=k) for k in range(width))
    rule(-np.inf, lpsp * (windows @ model.load_kwh), unserved=windows)
    built = np.hstack([np.eye(6), -np.diag(model.most)])
    rows.append(sparse.hstack([sparse.csr_array(built), sparse.csr_array((6, len(HOURLY) * hours))]))

    most = {"hydro": model.water_kwh, "unserved": model.load_kwh}
    upper = np.concatenate([model.most, np.ones(6), *(most.get(name, np.full(hours, np.inf)) for name in HOURLY)])

    def padded(*values):
        return np.pad(np.concatenate(values), (0, len(upper) - 6 * len(values)))

    return optimize.milp(
        padded(model.cost, model.works_cost),
        integrality=padded(np.full(6, int(whole)), model.works_cost > 0),
        bounds=optimize.Bounds(padded(model.fewest), upper),
        constraints=optimize.LinearConstraint(
            sparse.vstack(rows), np.concatenate([*lows, np.full(6, -np.inf)]), np.concatenate([*highs, np.zeros(6)])
        ),
        options={"mip_rel_gap": 1e-7} | ({"time_limit": seconds} if seconds else {}),
    )

"""How far a year's energy may fall short of the estimate."""

import math
from statistics import NormalDist

# Standard deviations, in % of a year's energy.
YEAR_TO_YEAR_PCT = 4.0
MODEL_PCT = 3.0


def energy_uncertainty_pct(climate_uncertainty_pct: float) -> float:
    """The climate source's error, the weather of one year and the model's error, taken as independent."""
    return math.hypot(climate_uncertainty_pct, YEAR_TO_YEAR_PCT, MODEL_PCT)


def p90_factor(uncertainty_pct: float) -> float:
    """P90 over P50: the share of the estimate that nine years in ten exceed."""
    return 1 + NormalDist().inv_cdf(0.1) * uncertainty_pct / 100

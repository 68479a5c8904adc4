"""What one kWh costs: consumed, and compensated by the customer's own generation."""

from dataclasses import dataclass

import numpy as np

from finance import rules
from finance.arrays import Floats

# The time-of-use posts of each modality, in the order that every per-post array follows.
POSTS_BY_MODALITY = {
    "conventional": ("off_peak",),
    "branca": ("off_peak", "intermediate", "peak"),
    "verde": ("off_peak", "peak"),
    "azul": ("off_peak", "peak"),
}
GROUP_A_MODALITIES = ("verde", "azul")
PEAK_HOURS = 3


@dataclass(frozen=True)
class Post:
    """One post's prices, before tax."""

    te_per_kwh: float
    tusd_per_kwh: float
    fio_b_per_kwh: float


@dataclass(frozen=True)
class Tariff:
    """Prices are before tax; the names are those of a study's `tariff` (docs/study-input.md)."""

    posts: tuple[Post, ...]
    modality: str = "conventional"
    flag_per_kwh: float = 0.0
    icms_pct: float = 0.0
    pis_cofins_pct: float = 0.0
    public_lighting: float = 0.0
    regime: str = "gd2"
    early_request: bool = False
    final_rule: str = "fio_b"
    icms_on_compensated: str = "none"
    pis_cofins_on_fio_b: bool = False
    transmission_per_kwh: float = 0.0
    sector_charges_per_kwh: float = 0.0
    peak_start_hour: int = 18
    conventional_per_kwh: float | None = None
    demand_per_kw: float = 0.0
    peak_demand_per_kw: float = 0.0
    generation_demand_per_kw: float = 0.0

    @property
    def te(self) -> Floats:
        return np.array([post.te_per_kwh for post in self.posts])

    @property
    def tusd(self) -> Floats:
        return np.array([post.tusd_per_kwh for post in self.posts])

    @property
    def gross_up(self) -> float:
        return tax_gross_up(self.icms_pct, self.pis_cofins_pct)

    @property
    def full_price(self) -> Floats:
        """A consumed kWh by post, with flag and taxes."""
        return (self.te + self.tusd + self.flag_per_kwh) * self.gross_up

    @property
    def minimum_price(self) -> float:
        """A kWh of the minimum bill. Branca prices it at the conventional tariff."""
        if self.modality == "branca" and self.conventional_per_kwh is not None:
            return (self.conventional_per_kwh + self.flag_per_kwh) * self.gross_up
        return float(self.full_price[0])

    @property
    def compensated_icms(self) -> Floats:
        """The ICMS that a compensated kWh still bears, by post."""
        base = {"none": 0 * self.tusd, "tusd": self.tusd, "all": self.te + self.tusd}[self.icms_on_compensated]
        return base * self.gross_up * self.icms_pct / 100

    def network_charge(self, year: int) -> Floats:
        """What the grid charges for a compensated kWh in a billing year, by post."""
        fio_b = np.array([post.fio_b_per_kwh for post in self.posts])
        final = year >= rules.final_rule_year(self.regime, self.early_request)
        if final and self.final_rule == "tusd":
            charge = self.tusd
        elif self.regime == "gd3":
            charge = fio_b + rules.GD3_TRANSMISSION_SHARE * self.transmission_per_kwh + self.sector_charges_per_kwh
        elif final:
            charge = fio_b
        else:
            charge = fio_b * (rules.fio_b_share(year) if self.regime == "gd2" else 0.0)
        return charge / (1 - self.pis_cofins_pct / 100) if self.pis_cofins_on_fio_b else charge

    def post_of_hour(self, hour: np.ndarray, working_day: np.ndarray) -> np.ndarray:
        """The index in `posts` of each clock hour."""
        names = POSTS_BY_MODALITY[self.modality]
        since_peak = hour - self.peak_start_hour
        post = np.zeros(len(hour), dtype=np.int64)
        if "intermediate" in names:
            post[working_day & ((since_peak == -1) | (since_peak == PEAK_HOURS))] = names.index("intermediate")
        if "peak" in names:
            post[working_day & (since_peak >= 0) & (since_peak < PEAK_HOURS)] = names.index("peak")
        return post


def tax_gross_up(icms_pct: float, pis_cofins_pct: float) -> float:
    """Price with taxes over price before. ICMS is outside the base of PIS and COFINS, hence a product."""
    return 1 / ((1 - icms_pct / 100) * (1 - pis_cofins_pct / 100))

"""The bank of energy credits: oldest used first, lost after 60 months."""

import numpy as np

from finance.arrays import Floats
from finance.rules import CREDIT_LIFE_MONTHS


class CreditBank:
    """Credits in kWh, as arrays of [post, design].

    First-in-first-out needs no list of lots: whatever has left the bank is always the start of all that has
    entered it, so two running totals say which lots remain.
    """

    def __init__(self, opening_kwh: Floats) -> None:
        self._entered = [opening_kwh]  # one running total a month; the opening balance is a month old
        self._left = np.zeros_like(opening_kwh)

    @property
    def balance_kwh(self) -> Floats:
        return np.maximum(self._entered[-1] - self._left, 0.0)

    def close_month(self, used_kwh: Floats, banked_kwh: Floats) -> Floats:
        """Record one month's movements, and return the kWh that expire as it ends."""
        self._left = self._left + used_kwh
        self._entered.append(self._entered[-1] + banked_kwh)
        if len(self._entered) <= CREDIT_LIFE_MONTHS:
            return np.zeros_like(self._left)
        expired_kwh = np.maximum(self._entered[-1 - CREDIT_LIFE_MONTHS] - self._left, 0.0)
        self._left = self._left + expired_kwh
        return expired_kwh

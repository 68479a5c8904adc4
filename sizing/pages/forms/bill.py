from django.utils import timezone

from sizing.pages.forms.base import Group
from sizing.pages.forms.billing import TAXES, BillingForm
from sizing.schemas.bill import MAX_MONTHS, ReadingSchema
from sizing.schemas.billing import MAX_OTHER_UNITS

MODALITIES_BY_POST = {"intermediate": "branca", "peak": "branca verde azul"}


class BillForm(BillingForm):
    kind = "bill"
    template = "studies/bill_form.html"
    units_path = "other_units"
    unit_consumption = "consumed_kwh"
    charges = TAXES  # public lighting is among this form's main fields
    row_limits = {"months": (1, MAX_MONTHS), units_path: (0, MAX_OTHER_UNITS)}

    def add_fields(self) -> None:
        self.add("name", "start", "opening_credits_kwh")
        self.initial["start"] = self.initial["start"] or f"{timezone.localdate():%Y-%m}"
        self.add("generation_kw", modalities="verde azul")
        self.add_billing_fields()
        for row in self.rows("months"):
            for name in self._declared("months").child.fields:
                self.add(f"{row}.{name}", modalities=MODALITIES_BY_POST.get(name.partition("_")[0], ""))

    @property
    def readings(self) -> list[Group]:
        names = list(ReadingSchema().fields)
        return [self.group(row, *(f"{row}.{name}" for name in names)) for row in self.rows("months")]

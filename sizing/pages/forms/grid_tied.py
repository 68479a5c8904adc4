from typing import Any

from django import forms
from django.utils.dates import MONTHS_3
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from catalog.display import number
from catalog.form_fields import NumberField
from catalog.models import LoadSeries, WeatherSeries
from sizing.engine.records import Json
from sizing.pages.forms.base import Group, Pick, value_at
from sizing.pages.forms.billing import BillingForm
from sizing.pages.words import COMPASS
from sizing.resolve.equipment import MODELS
from sizing.schemas.billing import MAX_OTHER_UNITS, PROFILES
from sizing.schemas.grid_tied import DEFAULT_DC_LOSSES_PCT, MAX_ROOFS
from sizing.schemas.money import YEARLY_CHANGE_DEFAULTS

MONTHS = [f"load.monthly_kwh.{month}" for month in range(12)]
ROOF_EXTRAS = ("mounting", "area_m2", "azimuth_deg", "shading_pct", "edge_margin_m", "gap_m")
SITE_EXTRAS = (
    "site.weather",
    "site.download",
    "site.ghi_kwh_m2_day",
    "site.plane_kwh_m2_day",
    "site.min_temp_c",
    "site.max_cell_temp_c",
)


class GridTiedForm(BillingForm):
    kind = "grid_tied"
    template = "studies/grid_tied_form.html"
    units_path = "load.other_units"
    unit_consumption = "monthly_kwh"
    row_limits = {"roofs": (1, MAX_ROOFS), units_path: (0, MAX_OTHER_UNITS)}

    def add_fields(self) -> None:
        self.add("name", "method", "site.town", "site.latitude", "site.longitude", *SITE_EXTRAS)
        self.fields["site.town"].widget.attrs.update(autocomplete="off", placeholder=_("Type the first letters"))
        stored = WeatherSeries.objects.values_list("name", "summary")
        usable = {name: name for name, summary in stored if summary["covers_a_year"]}
        self.add("site.weather", options={None: _("None: use the best stored grid")} | usable)
        self._add_consumption()
        self.add_billing_fields()
        for row in self.rows("roofs"):
            self._add_roof(row)
        self.add(*self._section("limits"), *self._section("losses"), *self._section("costs"))
        self.add(*self._section("finance"), *self._section("finance.loan"), "equipment.include_unverified")
        self.add("losses.dc_losses_pct", placeholder=DEFAULT_DC_LOSSES_PCT)
        for name, default in YEARLY_CHANGE_DEFAULTS.items():
            self.add(f"finance.{name}", placeholder=number(default))
        for group in MODELS:
            self._add_picker(group)

    def _section(self, path: str) -> list[str]:
        return [f"{path}.{name}" for name in self._declared(path).fields if name != "loan"]

    def _add_consumption(self) -> None:
        curves = {name: name for name in LoadSeries.objects.values_list("name", flat=True)}
        self.add("load.profile", options=PROFILES | curves)
        self.add("load.self_consumption_pct")
        self.add("load.peak_monthly_kwh", modalities="branca verde azul")
        given = value_at(self.source, "load.monthly_kwh")
        self.fields["load.monthly_kwh"] = NumberField(label=self._declared("load.monthly_kwh").label)
        self.fields["load.monthly_kwh"].unit = "kWh"  # type: ignore[attr-defined]
        for month, name in enumerate(MONTHS):
            self.fields[name] = NumberField(label=capfirst(MONTHS_3[month + 1]))
        self.initial.update(zip(MONTHS, given, strict=True) if isinstance(given, list) else {"load.monthly_kwh": given})
        self.fields["no_load"] = forms.BooleanField(
            label=_("Ignore the consumption: value every kWh at the full tariff")
        )
        self.initial["no_load"] = bool(self.source) and given is None

    def _add_roof(self, row: str) -> None:
        self.add(*(f"{row}.{name}" for name in ("length_m", "width_m", "tilt_deg", *ROOF_EXTRAS)))
        self.fields[f"{row}.facing"] = Pick({None: _("The equator")} | COMPASS, label=_("Faces"))
        if self.initial[f"{row}.azimuth_deg"] in COMPASS:
            self.initial[f"{row}.facing"] = self.initial.pop(f"{row}.azimuth_deg")

    def _add_picker(self, group: str) -> None:
        """Ticked boxes that the page's script adds to. A copied study's inline items are among them."""
        path = f"equipment.{group}"
        given = value_at(self.source, path) or []
        inline = {f"inline-{index}": item for index, item in enumerate(given) if isinstance(item, dict)}
        data: Any = self.data
        wanted = data.getlist(path) if self.is_bound else [str(item) for item in given if isinstance(item, int)]
        ids = [int(pk) for pk in wanted if pk.isdecimal() and len(pk) < 10]
        names = dict(MODELS[group].objects.filter(pk__in=ids).values_list("pk", "name"))
        choices: list[tuple[Any, Any]] = [(key, item["name"]) for key, item in inline.items()]
        choices += [(pk, names.get(pk) or _("An item that is no longer in the catalog")) for pk in ids]
        declared = self._declared(path)
        self.fields[path] = forms.TypedMultipleChoiceField(
            choices=choices,
            coerce=lambda key: inline.get(key) or int(key),
            widget=forms.CheckboxSelectMultiple,
            label=declared.label,
            help_text=declared.help_text,
        )
        self.initial[path] = [key for key, _name in choices]

    def adjust(self, values: Json) -> None:
        super().adjust(values)
        for row in self.rows("roofs"):
            facing = values.pop(f"{row}.facing", None)
            if values.get(f"{row}.azimuth_deg") is None:
                values[f"{row}.azimuth_deg"] = facing
            elif facing is not None and abs((facing - values[f"{row}.azimuth_deg"] + 180) % 360 - 180) > 22.5:
                self.add_error(
                    f"{row}.azimuth_deg", _("This disagrees with the direction chosen above. Clear one of them.")
                )

        months = [values.pop(name, None) for name in MONTHS]
        if any(kwh is not None for kwh in months):
            for name, kwh in zip(MONTHS, months, strict=True):
                if kwh is None and name not in self.errors:
                    self.add_error(name, _("Fill in all twelve months, or none."))
            average, values["load.monthly_kwh"] = values.get("load.monthly_kwh"), [kwh or 0 for kwh in months]
            if average is not None and None not in months and abs(average - sum(months) / 12) > 1:
                self.add_error("load.monthly_kwh", _("This is not the mean of the twelve months. Clear it, or them."))

        self.no_load = values.pop("no_load", False)
        if not any(values.get(path) is not None for path in self._section("finance.loan") if "system" not in path):
            values.pop("finance.loan.system", None)  # a select always has a value, which alone does not make a loan

    def add_required_sections(self, request: Json) -> None:
        request.setdefault("site", {})
        request.setdefault("load", {})
        if self.no_load:
            del request["load"]

    @property
    def coordinates(self) -> Group:
        return self.group(_("Use coordinates"), "site.latitude", "site.longitude")

    @property
    def months(self) -> Group:
        return self.group(_("Give each month"), *MONTHS, hint=_("In kWh, instead of the average."))

    @property
    def roofs(self) -> list[tuple[Group, Group]]:
        return [
            (
                self.group(row, *(f"{row}.{name}" for name in ("length_m", "width_m", "tilt_deg", "facing"))),
                self.group(_("Flat roof, area, shading and margins"), *(f"{row}.{name}" for name in ROOF_EXTRAS)),
            )
            for row in self.rows("roofs")
        ]

    @property
    def pickers(self) -> Group:
        return self.group(_("Equipment"), "equipment.modules", "equipment.inverters", "equipment.include_unverified")

    @property
    def groups(self) -> list[Group]:
        loan_hint = _("Give the interest and the number of instalments to see each design financed.")
        return [
            self.group(_("Budget and limits"), *self._section("limits")),
            self.group(_("Installation costs"), *self._section("costs")),
            self.group(_("Financing"), *self._section("finance.loan"), hint=loan_hint),
            self.group(_("Financial assumptions"), *self._section("finance")),
            self.group(
                _("Consumption profile"),
                "load.profile",
                "load.self_consumption_pct",
                "load.peak_monthly_kwh",
                "no_load",
            ),
            *self.tariff_groups,
            self.group(_("Method, climate and losses"), "method", *self._section("losses"), *SITE_EXTRAS),
        ]

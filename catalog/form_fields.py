"""Form fields that take numbers and months as people type them, in either language."""

import math
import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.formats import get_format
from django.utils.translation import gettext as _

from catalog.formats.numbers import parse_number, write_number


class NumberField(forms.Field):
    """`largest` lets 2.278 be a decimal in Portuguese, where it cannot be thousands."""

    def __init__(self, *, largest: float = math.inf, signed: bool = False, **kwargs: Any) -> None:
        self.largest = largest
        # A phone's decimal keypad often has no minus sign.
        attrs = {"inputmode": "text" if signed else "decimal", "autocomplete": "off", "size": 10}
        super().__init__(**{**kwargs, "widget": forms.TextInput(attrs)})

    def to_python(self, value: Any) -> Any:
        if value is None or not str(value).strip():
            return None
        try:
            return parse_number(str(value), get_format("DECIMAL_SEPARATOR"), self.largest)
        except ValueError:
            raise ValidationError(_("Type a number, such as 1,234.56."), code="invalid") from None

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, int | float):
            return write_number(value, get_format("DECIMAL_SEPARATOR"))
        return value


class NumberListField(NumberField):
    """Numbers with spaces or semicolons between them."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{**kwargs, "signed": True})
        self.widget.attrs["size"] = 70

    def to_python(self, value: Any) -> Any:
        read = super().to_python
        parts = (part.rstrip(",") for part in str(value or "").replace("R$", "").replace(";", " ").split())
        return [read(part) for part in parts if part] or None

    def prepare_value(self, value: Any) -> Any:
        write = super().prepare_value
        return "; ".join(map(write, value)) if isinstance(value, list) else write(value)


class MonthlyField(NumberListField):
    def to_python(self, value: Any) -> Any:
        numbers = super().to_python(value) or [None]
        if len(numbers) not in (1, 12):
            raise ValidationError(_("Give one number, or twelve from January to December."), code="invalid")
        return numbers if len(numbers) == 12 else numbers[0]


class YearMonthField(forms.CharField):
    """Shows 09/2026, and gives 2026-09. Not every browser has a month picker."""

    def __init__(self) -> None:
        super().__init__(widget=forms.TextInput({"placeholder": _("MM/YYYY"), "autocomplete": "off"}))

    def to_python(self, value: Any) -> str:
        text = super().to_python(value) or ""
        if match := re.fullmatch(r"(\d\d?) ?[/.-] ?(\d{4})", text):
            return f"{match[2]}-{match[1]:0>2}"
        if text and not re.fullmatch(r"\d{4}-\d\d", text):
            raise ValidationError(_("Type a month and a year, such as 09/2026."), code="invalid")
        return text

    def prepare_value(self, value: Any) -> Any:
        return re.sub(r"^(\d{4})-(\d\d)$", r"\2/\1", value) if value else value

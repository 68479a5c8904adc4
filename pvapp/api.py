"""How the API reads bodies and pages lists."""

import json
import math
from typing import Any

from rest_framework.exceptions import ParseError, ValidationError
from rest_framework.pagination import PageNumberPagination
from rest_framework.parsers import JSONParser

MOST_NESTING = 20
TOO_DEEP = f"The JSON is nested too deeply: the limit is {MOST_NESTING} levels."


class JsonBody(JSONParser):
    def parse(self, *args: Any, **kwargs: Any) -> Any:
        try:
            body = super().parse(*args, **kwargs)  # which refuses NaN and Infinity
        except RecursionError:
            raise ParseError(TOO_DEEP) from None
        level: list[Any] = [body]
        for _ in range(MOST_NESTING + 1):
            holders = [each for each in level if isinstance(each, dict | list)]
            level = [value for each in holders for value in (each.values() if isinstance(each, dict) else each)]
            if math.inf in level or -math.inf in level:
                raise ParseError("A number is too large to be finite.")
        if holders:
            raise ParseError(TOO_DEEP)
        if not isinstance(body, dict):
            raise ValidationError({"non_field_errors": ["The body must be a JSON object."]})
        try:
            json.dumps(body, ensure_ascii=False).encode()
        except UnicodeEncodeError:
            raise ParseError("A text has half of a surrogate pair.") from None
        return body


class Pages(PageNumberPagination):
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 500

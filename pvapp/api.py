"""How the API reads bodies, pages lists and describes its errors."""

import json
import math
from typing import Any

from rest_framework.exceptions import ParseError, ValidationError
from rest_framework.pagination import PageNumberPagination
from rest_framework.parsers import JSONParser

MOST_NESTING = 20
TOO_DEEP = f"The JSON is nested too deeply: the limit is {MOST_NESTING} levels."
ERRORS = {
    "400": "Messages, nested under the name of each field at fault.",
    "401": "No token, or one that does not work.",
    "403": "Not for this user.",
    "404": "There is no such thing, or it is another user's.",
    "413": "The body is too large.",
    "415": "The body is not JSON.",
    "429": "Too many requests or waiting studies. See Retry-After.",
    "503": "The database is not answering. See Retry-After.",
}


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


def with_released_names(result: dict[str, Any], **hook: Any) -> dict[str, Any]:
    """Generated clients have a type of this name, whatever the kind of design."""
    return json.loads(json.dumps(result, default=str).replace("PaginatedAnyDesignList", "PaginatedDesignList"))


def with_common_errors(result: dict[str, Any], **hook: Any) -> dict[str, Any]:
    """Adds to the OpenAPI schema what any route may answer."""
    content = {"application/json": {"schema": {"type": "object"}}}
    result["components"]["responses"] = {
        f"Error{code}": {"description": text, "content": content} for code, text in ERRORS.items()
    }
    for operations in result["paths"].values():
        for operation in operations.values():
            for code in ERRORS:
                operation["responses"].setdefault(code, {"$ref": f"#/components/responses/Error{code}"})
    return result

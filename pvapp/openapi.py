"""Finishing touches to the generated OpenAPI schema."""

import json
from typing import Any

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

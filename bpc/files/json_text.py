"""Parse JSON so that every fault has a place, and no key is dropped unseen."""

import difflib
import json
import reprlib
from collections.abc import Sequence
from typing import Any

from bpc.errors import InputError
from bpc.files.text import suggestion
from bpc.inputs.validation import whole_number


def looks_like_json(text: str) -> bool:
    """Whether a text is meant as JSON, even if it starts with a comment."""
    return text.lstrip().startswith(("{", "[", "//", "/*"))


def parse_json(text: str) -> Any:
    """Return the JSON value, with the keys of its objects in lower case."""
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON: {_cause(error)}") from None
    except InputError:
        raise
    except RecursionError:
        raise InputError("not valid JSON: its brackets are nested too deeply") from None
    except ValueError:
        raise InputError("not valid JSON: a number has too many digits") from None


def record(
    value: Any, place: str, required: Sequence[str], optional: Sequence[str] | None = ()
) -> dict[str, Any]:
    """Return a JSON object that has the required keys. `optional` of None allows any other."""
    if not isinstance(value, dict):
        raise InputError(f"{place} must be an object in braces, not {reprlib.repr(value)}")
    if optional is not None:
        known = [*required, *optional]
        for key in value:
            if key not in known:
                hint = suggestion(key, known) or f"; the keys are {', '.join(known)}"
                raise InputError(f"{place} has the unknown key {reprlib.repr(key)}{hint}")
    for key in required:
        if key not in value:
            refuse_misspelt(value, key, place)
            raise InputError(f"{place} lacks the key {key!r}")
    return value


def refuse_misspelt(data: dict[str, Any], key: str, place: str) -> None:
    """Refuse an object, free to have any keys, that lacks `key` but has one very like it."""
    near = difflib.get_close_matches(key, [other[:100] for other in data], n=1, cutoff=0.8)
    if near and key not in data:
        raise InputError(f"{place} has the unknown key {near[0]!r}; did you mean {key!r}?")


def items(value: Any, place: str) -> list[Any]:
    """Return a JSON list."""
    if not isinstance(value, list):
        raise InputError(f"{place} must be a list in brackets, not {reprlib.repr(value)}")
    return value


def require_schema(data: dict[str, Any], schema: int, oldest: int | None = None) -> None:
    """Refuse a file that states another version of its format than those from `oldest` on."""
    found = whole_number(data.get("schema", schema), "schema")
    if not (oldest or schema) <= found <= schema:
        known = f"{oldest} to {schema}" if oldest else schema
        raise InputError(f"schema is {found}, but this version of bpc reads schema {known}")


def _cause(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if after.startswith(("//", "/*", "#")):
        return "it allows no comments"
    if after.startswith(("}", "]")) and before.endswith(","):
        return "remove the comma before this bracket"
    if not after.strip():
        return "the file ends too early"
    return error.msg.removesuffix(" at")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        key = key.strip().lower()
        if key in result:
            owner = f"the object named {reprlib.repr(result['name'])}" if "name" in result else ""
            raise InputError(f"the key {reprlib.repr(key)} is repeated in {owner or 'one object'}")
        result[key] = value
    return result

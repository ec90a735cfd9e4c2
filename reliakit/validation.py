"""Checks settings with pydantic, and words what is wrong for the person who typed it."""

import json
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from reliakit.errors import InputError, suggest

# Strict, so that `true` is never a cost of 1, nor "55.000" a cost of 55.
STRICT = ConfigDict(strict=True, allow_inf_nan=False)

_EXPECTED = {
    "float_type": "a number, without quotes or thousands marks",
    "int_type": "a whole number, without quotes",
    "string_type": "text in quotes",
    "bool_type": "true or false",
    "list_type": "a list in square brackets",
    "dict_type": "a table of keys and values",
    "model_type": "a table of keys and values",
    "finite_number": "a finite number",
    "greater_than": "a number above {gt:g}",
    "greater_than_equal": "a number of {ge:g} or more",
    "literal_error": "one of {expected}",
}


class Settings(BaseModel):
    model_config = ConfigDict(**STRICT, extra="forbid", frozen=True)


S = TypeVar("S", bound=Settings)


def shown(value: object) -> str:
    """A value as the user would have typed it, on one short line."""
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 80 else text[:79] + "…"


def remedy(error: ValidationError) -> str:
    """What to give instead of the first value that was refused."""
    first = error.errors()[0]
    if expected := _EXPECTED.get(first["type"]):
        return f"Give {expected.format(**first.get('ctx', {}))}."
    return f"{first['msg']}."


def checked(model: type[S], data: Any, *, place: str) -> S:
    """`data` as a `model`, or an error that names the key, its value and the remedy."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        # A misspelt key is also a missing one, and the spelling is the more useful news.
        first = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
        *tables, key = [str(part) for part in first["loc"]] or [""]
        owner = _model_at(model, tables)
        if first["type"] not in ("extra_forbidden", "missing"):
            *tables, key = _typed_keys(data, [*tables, key]) or [""]
        where = f"{place}, [{'.'.join(tables)}]" if tables else place
        if first["type"] == "extra_forbidden":
            raise InputError(
                f'{where}: "{key}" is not a known key. {suggest(key, owner.model_fields)}'
            ) from None
        if first["type"] == "missing":
            raise InputError(f"{where}: `{key}` is missing. Add it.") from None
        raise InputError(f"{where}: `{key}` is {shown(first['input'])}. {remedy(error)}") from None


def _model_at(model: type[BaseModel], tables: list[str]) -> type[BaseModel]:
    for table in tables:
        inner = model.model_fields[table].annotation if table in model.model_fields else None
        if isinstance(inner, type) and issubclass(inner, BaseModel):
            model = inner
    return model


def _typed_keys(data: Any, location: list[str]) -> list[str]:
    """The part of an error's location that the user typed; pydantic appends the names of union members."""
    keys = []
    for key in location:
        if not isinstance(data, dict) or key not in data:
            break
        keys.append(key)
        data = data[key]
    return keys

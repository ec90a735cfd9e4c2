"""Checks settings with pydantic, and words what is wrong for the person who typed it."""

import json
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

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
    "date_type": "a date like 2024-03-31, without quotes",
    "time_type": "a time like 07:00:00, without quotes",
    "bool_parsing": "Y or N",
    "int_parsing": "a whole number",
    "float_parsing": "a number like 12500.5",
    "finite_number": "a finite number",
    "greater_than": "a number above {gt:g}",
    "greater_than_equal": "a number of {ge:g} or more",
    "less_than": "a number below {lt:g}",
    "less_than_equal": "a number of {le:g} or less",
    "too_short": "at least one entry",
    "literal_error": "one of {expected}",
}


class Settings(BaseModel):
    model_config = ConfigDict(**STRICT, extra="forbid", frozen=True)


S = TypeVar("S", bound=Settings)


def shown(value: object) -> str:
    """A value as the user would have typed it, on one short line."""
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 80 else text[:79] + "…"


def remedy(found: ErrorDetails) -> str:
    expected = _EXPECTED.get(found["type"])
    return f"Give {expected.format(**found.get('ctx', {}))}." if expected else f"{found['msg']}."


def refusal(error: ValidationError, data: Any, *, under: str | None = None) -> str:
    """The refused key, its value and the remedy. Of a union's errors, the one deepest in the data."""

    def keys(found: ErrorDetails) -> list[str]:
        return _typed_keys(data, [*([under] if under else []), *map(str, found["loc"])])

    first = max(error.errors(), key=lambda found: (len(keys(found)), not found["type"].endswith("_type")))
    if "[key]" in first["loc"]:
        return f"`{'.'.join(keys(first))}` is not a known key. {remedy(first)}"
    return f"`{'.'.join(keys(first))}` is {shown(first['input'])}. {remedy(first)}"


def checked(model: type[S], data: Any, *, place: str) -> S:
    """`data` as a `model`, or an error that names the key, its value and the remedy."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        # A misspelt key is also a missing one, and the spelling is the more useful news.
        first = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
        if first["type"] not in ("extra_forbidden", "missing"):
            raise InputError(f"{place}: {refusal(error, data)}") from None
        *tables, key = map(str, first["loc"])
        where = f"{place}, [{'.'.join(tables)}]" if tables else place
        if first["type"] == "missing":
            raise InputError(f"{where}: `{key}` is missing. Add it.") from None
        known = [field.alias or name for name, field in _model_at(model, tables).model_fields.items()]
        raise InputError(f'{where}: "{key}" is not a known key. {suggest(key, known)}') from None


def _model_at(model: type[BaseModel], tables: list[str]) -> type[BaseModel]:
    for table in tables:
        inner = model.model_fields[table].annotation if table in model.model_fields else None
        for option in (inner, *get_args(inner)):  # It may be optional, or a list or table of tables.
            if isinstance(option, type) and not get_args(option) and issubclass(option, BaseModel):
                model = option
    return model


def _typed_keys(data: Any, location: list[str]) -> list[str]:
    """The part of an error's location that the user typed; pydantic adds the names of union members."""
    keys = []
    for key in location:
        if isinstance(data, dict) and key in data:
            keys.append(key)
            data = data[key]
    return keys

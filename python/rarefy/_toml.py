"""Python's values as the text of a case and of its overrides."""

import json
import os
import re
from collections.abc import Iterable, Mapping

from ._errors import InputError

# Text that an override may have without quotes, since it is no other value. It keeps a sweep's table readable.
_PLAIN = re.compile(r"(?!(true|false|inf|infinity|nan)$)([a-z][\w-]*|[\d.]+(e-?\d+)? [a-z][\w/]*)", re.IGNORECASE)


def document(case: Mapping[str, object]) -> str:
    return "".join(f"{_string(key)} = {inline(value, key)}\n" for key, value in case.items())


def argument(value: object, key: str) -> str:
    """The value as it follows `KEY=` on the command line."""
    return value if isinstance(value, str) and _PLAIN.fullmatch(value) else inline(value, key)


def inline(value: object, key: str) -> str:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, str | os.PathLike):
        return _string(os.fspath(value))
    if isinstance(value, Mapping):
        members = (f"{_string(name)} = {inline(member, f'{key}.{name}')}" for name, member in value.items())
        return "{" + ", ".join(members) + "}"
    if isinstance(value, Iterable) and not isinstance(value, bytes | set):
        return "[" + ", ".join(inline(item, key) for item in value) + "]"
    raise InputError(f"{key}: {value!r} is no value of a case; give a number, a string, a bool, a list or a dict")


def _string(text: object) -> str:
    return json.dumps(str(text), ensure_ascii=False).replace("\x7f", "\\u007f")

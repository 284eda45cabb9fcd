"""The forms that a browser's request to edit must have."""

from collections.abc import Callable

from bridge import limits
from bridge.web.process import Message

_Check = Callable[[object], bool]


def _text(value: object, length: int = limits.PAGE_TEXT) -> bool:
    return isinstance(value, str) and len(value) <= length


def _name(value: object) -> bool:
    """Of a control or a target, which the bridge itself has given."""
    return _text(value, limits.TEXT_LENGTH)


def _number(value: object) -> bool:
    return type(value) is int and 0 <= value < limits.RULES


def _ends(value: object) -> bool:
    return isinstance(value, list) and len(value) == 2 and all(map(_text, value))


def _optional(check: _Check) -> _Check:
    return lambda value: value is None or check(value)


_CHANGES = {"range": _optional(_ends), "curve": _optional(_text), "mode": _optional(_text)}
_FORMS: dict[str, dict[str, _Check]] = {
    "listen": {},
    "find": {"text": _text},
    "add": {"version": _text, "control": _name, "target": _name},
    "change": {"version": _text, "rule": _number, "part": _number, **_CHANGES},
    "delete": {"version": _text, "rule": _number},
    "save": {"version": _text, "name": _text},
    "undo": {"version": _text},
}


def edit_request(request: object) -> Message | None:
    """With only the fields that belong to it. None if it is no sound request."""
    if not (isinstance(request, dict) and isinstance(do := request.get("do"), str) and do in _FORMS):
        return None
    fields = {key: request.get(key) for key in _FORMS[do]}
    return {"do": do, **fields} if all(check(fields[key]) for key, check in _FORMS[do].items()) else None

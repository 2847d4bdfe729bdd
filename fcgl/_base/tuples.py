"""Named tuples that can gain attributes, as `os.stat_result` did, and still unpack as before."""

from typing import Any, Self


class WithAttributes:
    """A base to list before a `NamedTuple`. The subclass annotates each attribute, with a default.

    An attribute is given by keyword. It is no item of the tuple, so it does not count in `len` or
    in comparisons, but `_replace` and pickling keep it.
    """

    def __new__(cls, *items: Any, **named: Any) -> Self:
        fields = cls._fields  # type: ignore[attr-defined]
        attributes = {k: named.pop(k) for k in list(named) if k not in fields and hasattr(cls, k)}
        made = super().__new__(cls, *items, **named)
        vars(made).update(attributes)
        return made

    def _replace(self, /, **changes: Any) -> Self:
        items = self._asdict()  # type: ignore[attr-defined]
        return type(self)(**{**items, **vars(self), **changes})

    __replace__ = _replace

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"a {type(self).__name__} cannot be changed; use `_replace`")

"""Chooses the place for a message, when the fields involved may be written far apart."""

from collections.abc import Callable, Iterable

from fcgl._base.diagnostics import Error, Source, Span, error
from fcgl._evaluation.values import Spec


class BindingError(Exception):
    """A mistake in `spec`, to do with these `fields` of it."""

    def __init__(
        self, spec: Spec, message: str, fields: Iterable[str] = (), hint: str | None = None
    ) -> None:
        super().__init__(message)
        self.spec = spec
        self.message = message
        self.fields = tuple(fields)
        self.hint = hint


def heading(spec: Spec) -> Span:
    """A declaration's name, or else the whole of a record."""
    named = spec.name and spec.span.text.startswith(spec.name)
    return spec.span._replace(end=spec.span.start + len(spec.name)) if named else spec.span


def _places(spec: Spec, fields: Iterable[str]) -> list[Span]:
    entries = [spec.entries[name] for name in fields if name in spec.entries]
    return [entry.key_span.to(entry.span) for entry in entries]


def _is_from_no_file(place: Span) -> bool:
    """Such as `--set`, `<set>` and `<text>`."""
    return place.source.name[:1] in "-<"


def located(binding_error: BindingError, user: Spec, in_library: Callable[[Source], bool]) -> Error:
    """Prefers what `user`, the scenario or analysis, writes itself; and the user's own files."""
    spec = binding_error.spec
    places = _places(spec, binding_error.fields) + _places(user, binding_error.fields)
    own = [place for place in places if user.span.holds(place) or _is_from_no_file(place)]
    if own:
        return error(
            own[-1] if spec is not user else own[0], binding_error.message, binding_error.hint
        )
    if spec is not user and not in_library((places or [spec.span])[-1].source):
        return error((places or [heading(spec)])[-1], binding_error.message, binding_error.hint)
    notes = [(place, "it is set here") for place in places[:1]]
    return error(heading(user), binding_error.message, binding_error.hint, notes)

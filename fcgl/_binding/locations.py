"""Chooses the place for a message, when the fields involved may be written far apart."""

from collections.abc import Callable, Iterable, Sequence

from fcgl._base.diagnostics import Diagnostic, Error, Source, Span, error
from fcgl._evaluation.values import Spec
from fcgl._plugin.cautions import Caution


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


InLibrary = Callable[[Source], bool]


def _place(
    spec: Spec, fields: Sequence[str], user: Spec, in_library: InLibrary
) -> tuple[Span, list[Span]]:
    """Prefers what `user`, the scenario or analysis, writes itself; and the user's own files.

    The list holds the place that sets the field, where that is not the place chosen.
    """
    places = _places(spec, fields) + _places(user, fields)
    own = [place for place in places if user.span.holds(place) or _is_from_no_file(place)]
    if own:
        return own[-1] if spec is not user else own[0], []
    if spec is not user and not in_library((places or [spec.span])[-1].source):
        return (places or [heading(spec)])[-1], []
    return heading(user), places[:1]


def located(fault: BindingError, user: Spec, in_library: InLibrary) -> Error:
    span, elsewhere = _place(fault.spec, fault.fields, user, in_library)
    return error(span, fault.message, fault.hint, [(at, "it is set here") for at in elsewhere])


def located_warning(warning: str, user: Spec, in_library: InLibrary) -> Caution:
    """With its code and its place filled in, unless it has them from an earlier run."""
    made = Caution(warning)
    if made.line is None:
        spec = made._origin or user
        span, elsewhere = _place(spec, made.fields, user, in_library)
        # A warning has no notes, so it points at the field itself wherever the user wrote that.
        span = next((at for at in elsewhere if not in_library(at.source)), span)
        made.file, (made.line, made.column) = span.source.name, span.source.position(span.start)
        made.code, made._origin = made.code or spec.model_name or spec.kind, None
    return made


def placed_as(warning: Caution, other: Diagnostic) -> Caution:
    warning.file, warning.line, warning.column = other.file, other.line, other.column
    return warning

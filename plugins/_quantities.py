"""Warns where a column's header names another quantity than its field takes."""

import re
from collections.abc import Iterator

import fcgl

# What a header may name, and its words. `dP` and `delta T` are differences that vary in time.
_WORDS = {
    "ranges": r"(?<!low )(?<!high )(?<!full )(?<!mid )(?<!half )ranges?|"
    r"(d|[δ∆]|delta) ?(s|σ|sigma|stress|k)|peak (to )?peak|pk pk|^s ?r$|schwingbreite",
    "amplitudes": r"(?<!variable )(?<!constant )amp(l|litudes?)?|alternating|half range|"
    r"(s|σ|sigma|k) ?a(lt|mp)?",
    "maxima": r"(?<!of )(?<!%)(?<!% )(s|σ|sigma|k|p|f)?max(imum|ima)?"
    r"(?! (abs )?(princ|shear|von|mises))",
    "minima": r"(?<!\d)(?<!\d )(s|σ|sigma|k|p|f)?min(imum|ima)?(?! princ)",
    "peaks": r"peaks?",
    "valleys": r"valleys?|troughs?",
    "means": r"(s|σ|sigma)?mean|average|avg|mittel\w*",
    "standard deviations": r"rms|std|stdev|standard deviation",
    "stress ratios": r"^r$|(r|stress|load) ratio",
    "times": r"^(elapsed )?time( ?stamp)?$",
    "cumulative counts": r"(?<!non )(exceed\w*|cum|cumul\w*|accumulated|running total)",
    "Kmax": r"k ?(max|peak)|(max(imum)?|peak) ?k",
    "rates in time": r"da ?/? ?dt|velocity",
    "half cycles": r"reversals?|half ?cycles?|2 ?nf?",
    "effective ranges": r"(d|[δ∆]|delta)?k ?eff\w*",
    "stress intensities": r"^(d|[δ∆]|delta ?)?k ?(i|1|max|a|c|eqv?)?$|^k ?i? ?(/|per\b).*|sif|"
    r"^k ?[i1]? (?!factor)\w\w+$|stress intensity|(y|f|beta|β) ?[*·×]? ?(sqrt|√).*",
    "relative sizes": r"2?[ac] ?(/|over) ?2?[twbdrhc]|relative|normali[sz]ed|ratio",
}
# These turn a stress intensity into a geometry factor.
_NORMALISED = re.compile(
    r"norm|dimensionless|non ?dim|correction|geometr|shape|magnif|/.*(pi|π|k ?(0|o|ref))"
)


def _plain(text: str) -> str:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold()
    return " ".join(re.sub(r"[_.,-]", " ", text).split())


def named_by(header: str) -> list[str]:
    """The quantities that a header names."""
    text = _plain(header)
    found = [
        quantity
        for quantity, words in _WORDS.items()
        if re.search(rf"(?<![^\W\d])(?:{words})(?![^\W\d])", text)
    ]
    return [each for each in found if each != "stress intensities" or not _NORMALISED.search(text)]


def header_of(column: fcgl.Column) -> str:
    """With what stands in its brackets, unless that is a remark such as `(range 100 kN)`."""
    rest = column.unread_unit or ""
    is_part = rest and ("/" in column.name or not re.search(r"\d", rest))
    return f"{column.name} ({rest})" if is_part else column.name


def other_quantity(
    column: fcgl.Column, taken: str, others: tuple[str, ...], remedy: str, *fields: str
) -> Iterator[fcgl.Caution]:
    """Warns if the column is read as `taken`, while its header names one of the `others`."""
    header = header_of(column)
    named = named_by(header) + named_by(column.name) * ("/" not in column.name)
    if found := next((each for each in others if each in named), None):
        yield fcgl.Caution(
            f"the column `{header}` is read as {taken}, but its header speaks of {found}. If it "
            f"holds those, the life may be many times too long or too short; {remedy}",
            *fields,
            code="other-quantity",
        )

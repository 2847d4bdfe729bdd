"""Tells a unit that fcgl does not know, such as `tonnes`, from a remark, such as `filtered`."""

import re

from fcgl._tables.headings import read_gauge_unit, read_unit

_WORD = re.compile(r"(?i:[a-z]+h2o)|[^\W\d_]+|[%‰°]")
_PLURAL = re.compile(r"(?<![siu])(?<!Mise)s$")
#: Without `in`, a bracket or the like before them, these are words, names or initials.
ALSO_WORDS = re.compile(
    r".|min|in|us|tf|mil|rad|bar|deg|thou|percent|pa|mn|kip|dan|strain|count|bit|foot|feet|"
    r"(cycle|day|week|month|year|hour|minute|second)s?",
    re.I,
)
_PREFIX = r"(?:micro|milli|centi|deca|hecto|kilo|mega|giga|[uµμ])"
# These are units wherever they stand. None is a common word or label.
_FOREIGN = re.compile(
    rf"{_PREFIX}?(?:pascal|newton|tonne|pound|volt|met(?:er|re)|gramm?|second|sekunde|inch|pond)"
    rf"(?:e?s|n)?|{_PREFIX}(?:strains?|bars?|tons?|cycles?|eps|ε)|[uµμ]e|[mchdk]bar[ga]?|tonf|mpsi|[hm]pa[ga]?|"
    r"k?lbs|klbf?|kpsi|[kp]sf|tsi|torr|(?:mm|cm|in)(?:hg|wc|ws|h2o)|k?nm|k?nmm|mnm|(?:ft|in)lb[fs]?|"
    r"lbf?(?:ft|in)|[km]cycles?|millis|micros|nanos|nano(?:sec|seconds?)|months?|monate?|feet|"
    r"atmospheres?|celsius|fahrenheit|kelvin|lsb|thousands|millions|‰",
    re.I,
)
# These are units where a unit is expected.
_FOREIGN_IN_PLACE = re.compile(
    r"tons?|te|bars?|at[aü]|kp|counts?|cts|bits?|digits|adc|strain|percent|pct|degs?|degrees?|"
    r"thous(?:and)?|million|mins|mils|knots?|dynes?|foot|tage?|stunden?|minuten|jahre?|ticks|doy",
    re.I,
)
_REMARKS = re.compile(
    r"avg|av|rms|abs|rel|nom|std|sd|ref|est|exp|sim|fe[am]?|cfd|dic|[ad]cpd|[lr]hs?|[io]d|haz|ch|"
    r"sg|fwd|stbd?|ps|sb|vm|pk|pp|[lh]pf?|ma?x|min|in|out|no|up|[xyzr]{1,2}|[abe]|ii|iii|iv|tmp|"
    r"π[ac]|"
    r"raw|net|top|aft|mid|hot|web|toe|low|high|mean|peak|left|right|port|root|hoop|axial|nominal|"
    r"gross|true|local|front|rear|upper|lower|inner|outer|bottom|centre|center|weld|total|full|"
    r"half|whole|valley|range|amplitude|bending|membrane|tension|test|model|actual|design|"
    r"average|maximum|minimum|surface|flange|deck|starboard|old|new|si|us|[se][xyz]{2}|"
    r"\w{3,}(ed|al|ic|ive|ing|ant|ent|ary|ward|side|board|verse)",
    re.I,
)
#: A factor on a column's numbers, such as `x1000` or `10^-6`.
FACTOR = re.compile(
    r"(?<![a-z\d])(?:[x×*/] ?(?:10+(?![\d.a-z])|1,000|0\.0*1\b)|10 ?(?:\^|\*\*) ?[-−({]*\d|"
    r"10[⁻⁰¹²³⁴-⁹]+|1e[-+]?\d|'?000s\b)",
    re.I,
)


def foreign_unit(text: str) -> str | None:
    """The first word that can be nothing but a unit, and that fcgl does not know."""
    words = _WORD.findall(text)
    return next((word for word in words if _FOREIGN.fullmatch(word) and not read_unit(word)), None)


def is_unit_word(word: str) -> bool:
    known = read_unit(word) or read_gauge_unit(word)
    return bool(known or _FOREIGN.fullmatch(word) or _FOREIGN_IN_PLACE.fullmatch(word))


def looks_like_unit(written: str, header: str) -> bool:
    """For what stands in brackets after a header's name, or in a row of units."""
    # A serial number, or a value such as `R = 0.1` or `at 20 °C`, describes the column.
    if re.search(r"[:=#@]|\b(at|from|S/N)\b", written):
        return bool(foreign_unit(written))
    if FACTOR.search(written) or re.fullmatch(r"10{2,}s?|(?i:deg\w*\.? [cf])", written):
        return True
    if amount := re.fullmatch(r"([\d.,]+) ?(\D.*)", written):
        # `0.1 MPa` is a unit, but `10 Hz filter` and `45°` are not.
        is_decade = re.fullmatch(r"10*|0[.,]0*1", amount[1]) and amount[2] not in ("Hz", "kHz")
        return bool(is_decade and is_unit_word(amount[2]))
    words = _WORD.findall(re.sub(r"\d ?(k?Hz|mm|m|°|deg)\b", "", written))
    if foreign_unit(written) and not any(map(ALSO_WORDS.fullmatch, words)):
        return True
    if len(words) > 1:
        units = [word for word in words if is_unit_word(word)]
        is_formula = len(units) == len(words) and not all(map(_REMARKS.fullmatch, words))
        return is_formula or any(word == "%" or not ALSO_WORDS.fullmatch(word) for word in units)
    if not words or _REMARKS.fullmatch(words[0]) or re.search(r"\d", written):
        return False
    # Round brackets hold remarks as often as units. Square ones, and a row of units, seldom do.
    is_word = re.fullmatch(r"[A-Z]?[a-z]{3,}|[A-Z]{2,}", written) and not _PLURAL.search(written)
    is_remark = is_word and f"({written})" in header and not read_unit(written.lower())
    return is_unit_word(written) or not is_remark

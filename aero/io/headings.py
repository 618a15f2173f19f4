"""The one grammar of a column's heading, for tables and logs alike.

    heading = name, with in any order: a height, a statistic, a scale factor and a unit
    unit    = in brackets, perhaps after a factor of its own; or the end of the name

So `WS_80m_Avg [0.1 m/s]`, `chord_mm`, `WindSpeedMPH` and `Cd x 100` all come apart here.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from aero.core.units import PURE_NUMBERS, find_unit, is_unit, split_factor

_BRACKETS = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+")
_HEIGHT = re.compile(
    r"(?<![\d.])(?!0\.0*1(?!\d))(\d+(?:\.\d+)?)[ _]?(m|met[er]+s?|ft)(?![a-z/]|[ _]s\b)", re.I
)
_STATISTICS = {
    **dict.fromkeys(("avg", "ave", "average", "mean", "smp", "samples"), "mean"),
    **dict.fromkeys(("std", "sd", "stdev", "stddev", "sigma", "deviation"), "std"),
    **dict.fromkeys(("min", "minimum"), "min"),
    **dict.fromkeys(("max", "maximum", "gust"), "max"),
}
_FILLERS = ("at", "in", "dev", "standard")
_BEFORE_A_UNIT = re.compile(
    r"[ _,/.-]+(in[ _]+)?|(?=[°%])"
    r"|(?<=[a-z])(?=(kW|KW|Kw|MW|W|[MKmk]ph|[MK]PH|K(MH|mh|mph)|kmh|[Kk]nots|knt|M(PS|ps)|RadS)$)"
    r"|(?<=[A-Z])(?=(MPH|KPH|KMH|KNOTS)$)"
)
_COUNTERS = {"millis": "ms", "milliseconds": "ms", "ms": "ms", "msec": "ms", "micros": "us"}
_CLOCK_NAME = re.compile(r".*(time|stamp|zeit).*|elapsed|epoch|utc|t")

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_POWER = r"10\^[-+]?\d\d?|1(?:\.0*)?e[-+]?\d\d?|0[.,]0{0,9}1|tenths|hundredths"
_TEN = rf"(?:{_POWER}|e[-+]?\d\d?|1(?:0{{0,2}}(?:[, ]000)+|0{{1,9}}))"
_FACTOR = re.compile(  # after a sign, before one or a coefficient, or plain enough on its own
    rf"(?:(?<!ma)x|(?<=_)x_|[×*·⋅/÷]|div) ?({_TEN})(?![\da-z])"
    rf"|(?<![^\W_]|\.)({_TEN}) ?(?:[×*·⋅]|x(?![abd-z])|(?=c_?[dlmptq]\b))"
    rf"|(?<![\d.])({_POWER})(?!\d)",
    re.IGNORECASE,
)


class Heading(NamedTuple):
    """The parts of a heading."""

    text: str
    label: str
    """The text without its brackets and its factor."""
    bracketed: str
    """What its brackets give for a unit, or "". It need not be a known one."""
    unit: str
    """The same, or else the unit that ends or is the name."""
    factor: float
    """A power of ten apart from the unit. It may multiply the values or the unit."""
    divides: bool
    """Whether that follows a slash, as in "Re/1e6"."""
    words: tuple[str, ...]
    """Those of the name, in lower case and without unit, statistic, digits or accents."""
    statistic: str
    height: float | None
    """In m."""
    position: int = 0

    @property
    def name(self) -> str:
        return "".join(self.words)

    def unit_if_named(self, name: str, kind: str | None) -> str | None:
        """The unit, or "", if the label is `name` with at most a unit of `kind`; else None."""
        if squeezed(self.label) == squeezed(name):
            return "" if self.bracketed in ("-", "–") else self.bracketed
        for stem, ending in _endings(self.label) if self.bracketed in ("", "-") else ():
            is_index = ending == "1" or (kind in PURE_NUMBERS and ending.lower() == "m")
            if squeezed(stem) == squeezed(name) and find_unit(ending, kind or "") and not is_index:
                return ending
        return None


def parse_headings(texts: Sequence[str]) -> list[Heading]:
    return [parse_heading(text)._replace(position=at) for at, text in enumerate(texts)]


@lru_cache(4096)
def parse_heading(text: str) -> Heading:
    whole = unicodedata.normalize("NFKC", plain_powers(text)).replace("−", "-")
    whole = re.sub(r"_\{(\w*)\}", r"_\1", whole)  # a subscript in LaTeX
    label, units, asides = _BRACKETS.sub(" ", whole), [], []
    for inside in (inside.strip().removeprefix("in ") for inside in _BRACKETS.findall(whole)):
        if _HEIGHT.fullmatch(inside) or _STATISTICS.get(inside.lower()) == "mean":
            asides.append(inside)
        elif re.fullmatch(rf"[x×*·⋅/]? ?{_TEN} ?[x×*·⋅]?", inside, re.IGNORECASE):
            label += " " + (inside if inside[0] in "x×*·⋅/" else f"x{inside.rstrip('x×*·⋅')}")
        elif inside.lower() in _STATISTICS.keys() - {"min"}:
            label += f" {inside}"
        elif inside:
            units.append(inside)
    bracketed = max(units, key=lambda u: (is_unit(u) and u != "-", is_known(u)), default="")
    height = _HEIGHT.search(" ".join([label, *asides]))
    scaled = _FACTOR.search(_HEIGHT.sub(" ", label))
    label = label.replace(scaled[0], " ") if scaled else label
    label = " ".join(label.split()).strip(" _,")
    words, statistic, unit = _name_and_unit(_HEIGHT.sub(" ", label).strip(" _"), bracketed)
    return Heading(
        text,
        label,
        bracketed,
        unit,
        _power_of_ten(scaled[scaled.lastindex or 0]) if scaled else 1.0,
        bool(scaled and scaled[0].startswith("/")),
        words,
        statistic,
        float(height[1]) * (0.3048 if height[2].lower() == "ft" else 1) if height else None,
    )


def _name_and_unit(label: str, unit: str) -> tuple[tuple[str, ...], str, str]:
    """The words of the name, the statistic, and the unit: `unit`, or the longest that ends it."""
    body, last = label, re.search(r"[ _]([a-z]+)$", label, re.IGNORECASE)
    if last and last[1].lower() in _STATISTICS:  # as in WS_ms_Avg
        body = label[: last.start()]
    if not unit and len(label) > 1 and (find_unit(label, "power") or find_unit(label, "speed")):
        unit = label
    for stem, ending in () if unit else _endings(body):
        is_component = stem.lower() == "wind" and ending.lower() in ("v", "w")
        if is_unit(ending) and ending not in ("1", "-") and not is_component:
            label, unit = stem + label[len(body) :], ending
            break
    found = [word.lower() for word in _WORD.findall(_unaccented(label))]
    statistic = next((_STATISTICS[word] for word in found[::-1] if word in _STATISTICS), "mean")
    words = tuple(word for word in found if word not in _STATISTICS and word not in _FILLERS)
    name = "".join(words)
    if not unit and "rpm" in name:
        unit = "rpm"
    if not unit and statistic == "min" and _CLOCK_NAME.fullmatch(name):
        unit = "min"
    return words, statistic, _COUNTERS.get(name, unit) if unit in ("", "-") else unit


def _endings(label: str) -> Iterator[tuple[str, str]]:
    """Each way to part the label into a name and what may be a unit, the longest unit first."""
    for cut in _BEFORE_A_UNIT.finditer(label, 1):
        yield label[: cut.start()], label[cut.end() :]


def is_known(unit: str) -> bool:
    """Whether it spells a unit, with or without a factor before it."""
    return is_unit(split_factor(unit)[1])


def squeezed(name: str) -> str:
    """For matching a name in any letter case and spacing."""
    return re.sub(r"[\s_.\-${}\\]", "", _unaccented(name).lower())


def _unaccented(text: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))


def plain_powers(text: str) -> str:
    """The text with 10⁵, 10**5 and 10^{5} all written as 10^5."""
    text = re.sub(
        "(?<=10)[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda power: "^" + power[0].translate(_SUPERSCRIPTS), text
    )
    return re.sub(r"10 ?(?:\^|\*\*) ?(?:[({]([-+]?\d+)[)}])?", r"10^\1", text)


def _power_of_ten(text: str) -> float:
    digits = re.sub("[, ]", "", re.sub("^0,", "0.", text.lower())).replace("10^", "e")
    digits = {"tenths": "0.1", "hundredths": "0.01"}.get(digits, digits)
    return float("1" + digits if digits.startswith("e") else digits)


def named(text: str, headings: list[Heading]) -> list[Heading]:
    """The column that a user names: by heading or number, or else by its first whole words."""
    word = text.strip().lower()
    exact = [h for h in headings if word in (h.text.lower(), f"#{h.position + 1}")]
    begun = [h for h in headings if re.match(rf"{re.escape(word)}(?![^\W_])", h.text.lower())]
    return [] if word == "none" else exact or begun

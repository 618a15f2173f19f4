"""The package's one table of units, and the ways in which people spell them."""

import math
import re
import unicodedata
from typing import NamedTuple

RPM = 30 / math.pi
"""Revolutions a minute in one radian a second."""


class Unit(NamedTuple):
    """value·scale + offset is in SI, except that rotation is in rpm and angles in degrees."""

    name: str
    kind: str
    scale: float = 1.0
    offset: float = 0.0


_SPELLINGS = {
    Unit("s", "time"): "s sec secs second seconds",
    Unit("ms", "time", 1e-3): "ms msec millis milliseconds",
    Unit("us", "time", 1e-6): "us μs microseconds",
    Unit("ns", "time", 1e-9): "ns nanoseconds",
    Unit("min", "time", 60): "min mins minutes",
    Unit("h", "time", 3600): "h hr hrs hour hours",
    Unit("d", "time", 86400): "d day days",
    Unit("m", "length"): "m meter meters metre metres",
    Unit("cm", "length", 0.01): "cm centimeters centimetres",
    Unit("mm", "length", 0.001): "mm millimeters millimetres",
    Unit("in", "length", 0.0254): "in inch inches",
    Unit("ft", "length", 0.3048): "ft foot feet",
    Unit("m/s", "speed"): "m/s ms-1 ms1 ms mps m/sec meters/second metres/second meterspersecond "
    "metrespersecond m/second metersecond-1 msec-1 м/с",
    Unit("km/h", "speed", 1 / 3.6): "km/h kmh kph kmh-1 kmph km/hr kilometersperhour "
    "kilometresperhour km/hour km/u km/t км/ч",
    Unit("mph", "speed", 0.44704): "mph mp/h mi/h mi/hr mile/h miles/h miles/hr miles/hour "
    "milesperhour meilen/h",
    Unit("kn", "speed", 1852 / 3600): "kn kt kts knt knot knots knoten noeuds nœuds nudos nodi",
    Unit("ft/s", "speed", 0.3048): "ft/s fps ft/sec feetpersecond",
    Unit("cm/s", "speed", 0.01): "cm/s cms-1 cm/sec",
    Unit("mm/s", "speed", 0.001): "mm/s mms-1 mm/sec",
    Unit("rpm", "rotation"): "rpm 1/min min-1 r/min rev/min u/min tr/min",
    Unit("rad/s", "rotation", RPM): "rad/s rads-1 rads rad/sec radps",
    Unit("Hz", "rotation", 60): "hz rps rev/s",
    Unit("deg/s", "rotation", 1 / 6): "deg/s °/s",
    Unit("W", "power"): "w watt watts вт",
    Unit("kW", "power", 1e3): "kw kwe kwel kilowatt kilowatts квт",
    Unit("MW", "power", 1e6): "mw megawatt megawatts",
    Unit("mW", "power", 1e-3): "milliwatt milliwatts",
    Unit("Nm", "torque"): "nm n-m",
    Unit("kNm", "torque", 1e3): "knm kn-m",
    Unit("V", "voltage"): "v volt volts vdc",
    Unit("kV", "voltage", 1e3): "kv",
    Unit("mV", "voltage", 1e-3): "mv",
    Unit("A", "current"): "a amp amps ampere amperes adc",
    Unit("kA", "current", 1e3): "ka",
    Unit("mA", "current", 1e-3): "ma",
    Unit("deg", "angle"): "deg ° o grad degree degrees degs degn °n degt degtrue degreestrue",
    Unit("rad", "angle", 180 / math.pi): "rad radian radians",
    Unit("°C", "temperature", 1, 273.15): "°c c degc celsius degreesc oc",
    Unit("K", "temperature"): "k kelvin degk",
    Unit("°F", "temperature", 5 / 9, 459.67 * 5 / 9): "°f f degf fahrenheit degreesf",
    Unit("Pa", "pressure"): "pa",
    Unit("hPa", "pressure", 100): "hpa mbar mb millibar",
    Unit("kPa", "pressure", 1e3): "kpa",
    Unit("bar", "pressure", 1e5): "bar",
    Unit("atm", "pressure", 101_325): "atm",
    Unit("inHg", "pressure", 3386.389): "inhg",
    Unit("mmHg", "pressure", 133.3224): "mmhg",
    Unit("kg/m³", "density"): "kg/m3 kgm-3 kgm3",
    Unit("lb/ft³", "density", 16.01846): "lb/ft3 lbs/ft3 lbm/ft3",
    Unit("fraction", "ratio"): "fraction - 1 pu",
    Unit("%", "ratio", 0.01): "% percent pct",
    Unit("-", "coefficient"): "- – 1 / dimensionless nondimensional",
    Unit("%", "coefficient", 0.01): "% percent pct",
    Unit("‰", "coefficient", 1e-3): "‰ permille thousandths",
    Unit("counts", "coefficient", 1e-4): "count counts cts dragcounts",
    Unit("-", "reynolds"): "- – 1 / dimensionless nondimensional",
    Unit("thousand", "reynolds", 1e3): "k thousand thousands",
    Unit("million", "reynolds", 1e6): "m mio mil mill million millions",
}
_UNITS = {(word, unit.kind): unit for unit, words in _SPELLINGS.items() for word in words.split()}
PURE_NUMBERS = ("coefficient", "reynolds")
"""The kinds whose units are only ways to write a number."""
_ANY_UNIT = {word for word, kind in _UNITS if kind not in PURE_NUMBERS}
_SCALED_UNIT = re.compile(
    r"[x×*]? ?(10\^(?P<power>-?\d\d?)|1/(?P<divisor>10+)"
    r"|(?P<thousands>[1-9]\d*([, ]000)+)|(?P<factor>\d*[.,]?\d+(e[-+]?\d\d?)?))"
    r" ?[x×*·]? ?(?P<unit>[^\d\s.,].*)"
)


def _plain(text: str) -> str:
    return re.sub(r"[\s_^*·.]", "", unicodedata.normalize("NFKC", text)).replace("−", "-")


def find_unit(text: str, kind: str) -> Unit | None:
    """The unit that `text` spells, or None. Letter case matters only between mW and MW.

    Args:
        text: A spelling such as "km/h", "m s^-1" or "°".
        kind: What is measured, such as "length", "speed", "power" or "angle".
    """
    word = _plain(text)
    return _UNITS.get(("milliwatt" if word == "mW" else word.lower(), kind))


def is_unit(text: str) -> bool:
    """Whether `text` spells a unit of any kind."""
    return _plain(text).lower() in _ANY_UNIT


def split_factor(text: str) -> tuple[float, str]:
    """(0.1, "m/s") from "0.1 m/s", and (1, text) where no factor leads a known unit."""
    match = _SCALED_UNIT.fullmatch(text.strip())
    if is_unit(text) or not match or not is_unit(match["unit"]):
        return 1.0, text
    if match["power"]:
        return 10.0 ** int(match["power"]), match["unit"]
    if match["divisor"]:
        return 1 / float(match["divisor"]), match["unit"]
    digits = re.sub("[, ]", "", match["thousands"] or "") or match["factor"].replace(",", ".")
    return (float(digits), match["unit"]) if float(digits) else (1.0, text)


def scaled_unit(text: str, kind: str) -> Unit | None:
    """Like `find_unit`, with any factor before the unit taken in."""
    factor, bare = split_factor(text)
    unit = find_unit(bare, kind)
    if unit is None or factor == 1:
        return unit
    return unit._replace(name=f"{factor:g} {unit.name}", scale=factor * unit.scale)


def units_of(kind: str) -> list[Unit]:
    """The units of one kind, to list in a message."""
    return [unit for unit in _SPELLINGS if unit.kind == kind]

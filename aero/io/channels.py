"""The quantities that a log or a table may hold, and the headings that people give them."""

import math
import re
from typing import NamedTuple

from aero.core.units import scaled_unit
from aero.io.headings import Heading, is_known


class Channel(NamedTuple):
    kind: str
    names: str
    """A pattern for the heading, in lower case and without unit, statistic, digits or spaces."""
    low: float = -math.inf
    high: float = math.inf
    """A value outside low to high is a sensor's fault."""
    symbols: str = ""
    """Names so short that they count only beside a unit of the right kind."""
    statistic: str = "mean"
    others: str = ""
    """Names that count only where no column has a better one."""


_WIND = (
    "(amb|hub|hubheight|nacelle|mast|met|horizontal|freestream)?"
    "(wind|windspeed|windspd|windvelocity|windvel|ws|wspd|wspeed|vwind|uwind)"
    "(hub|hubheight|nacelle|mast)?|anemometer(speed)?|(mittlere)?windgeschw(indigkeit)?|风速"
    "|vitesse(du)?vent|veloci(dad|dade|ta)(del?|do)?vi?ento|windsnelheid|vindhastighe[dt]"
)
_CURRENT = (
    "(signed|depthaveraged)?(current|water|seawater|flow|tidal|stream)(speed|velocity)"
    "|signed(speed|velocity)|velocitymajor|stromung(sgeschwindigkeit)?"
)
_WIND_SYMBOLS = "speed|spd|velocity|v|uinf|vinf"
_ROTOR = (
    "(rotor|rot|rtr|turbine|shaft|lss|rotational|rotation|angular)(speed|spd|rpm|velocity)"
    "|rpm(rotor)?|omega|ω|rs|(rotor)?drehzahl"
)
_ROTOR_SYMBOLS = "speed|n|rotor|rtr|lss|shaft|turbine"
_GENERATOR = "(generator|gen|hss)(speed|spd|rpm)|rpmgen(erator)?"
_POWER = (
    "(active|real|electric|electrical|elec|generator|gen|grid|output|dc|ac|net|turbine|shaft|rotor"
    "|mechanical|lvactive|grdprod)?(power|pwr)(out|output|dc|ac|active)?|p(el|elec|out|eff|dc|ac|gen)"
    "|kw|watts|(elektrische|wirk)?leistung|puissance(electrique)?|poten(cia|za)|vermogen|effekt|功率"
)
_FASTEST_WIND = 100.0  # m/s

CHANNELS = {
    "wind_speed": Channel("speed", _WIND, 0, _FASTEST_WIND, _WIND_SYMBOLS, others=_CURRENT),
    "wind_u": Channel("speed", "ux|windu|uo", -_FASTEST_WIND, _FASTEST_WIND, "u"),
    "wind_v": Channel("speed", "uy|windv|vo", -_FASTEST_WIND, _FASTEST_WIND, "v"),
    "wind_std": Channel("speed", _WIND, 0, _FASTEST_WIND, _WIND_SYMBOLS, "std"),
    "ti": Channel("ratio", "ti|turbulence(intensity)?", 0, 1),
    "wind_direction": Channel(
        "angle", "(wind)?(direction|dir)|wd|wdir|wa|windrichtung|thetawind", -360, 720
    ),
    "yaw": Channel(
        "angle",
        "yaw(angle|position|pos)?|nacelle(angle|position|direction|heading)|ya",
        -1080,
        1080,
    ),
    "yaw_error": Channel("angle", "yaw(error|err|misalignment|offset)", -360, 360),
    "rotor_speed": Channel("rotation", _ROTOR, -1e4, 1e4, _ROTOR_SYMBOLS),
    "rotor_speed_min": Channel("rotation", _ROTOR, -1e4, 1e4, _ROTOR_SYMBOLS, "min"),
    "generator_speed": Channel("rotation", _GENERATOR, -1e5, 1e5, "generator|gen|hss"),
    "power": Channel("power", _POWER, -1e8, 1e8, "p"),
    "torque": Channel("torque", "(shaft)?torque|drehmoment", -1e9, 1e9, "q|t|m"),
    "rotor_torque": Channel("torque", "(rotor|lss)torque", -1e9, 1e9),
    "generator_torque": Channel("torque", "(generator|gen|hss)torque", -1e9, 1e9),
    "voltage": Channel(
        "voltage", "(dc|generator|gen|load)?(voltage|volts)(dc)?|vdc|vgen", -1e5, 1e5, "v|u"
    ),
    "current": Channel(
        "current", "(dc|generator|gen|load)?(current|amps)(dc)?|idc|ieff|igen", -1e5, 1e5, "i"
    ),
    "efficiency": Channel("ratio", "(drivetrain|driveline)?efficiency|eta", 0.01, 1),
    "density": Channel("density", "(air)?density|rho|ρ", 0.5, 1100),
    "temperature": Channel(
        "temperature",
        "(air|ambient|amb|outdoor|outside|sonic)?(temperature|temp)(air)?|airtc?|tair|tamb|ot"
        "|(luft)?temperatur",
        200,
        340,
        "t|ta|ts",
        others="drybulb",
    ),
    "pressure": Channel(
        "pressure",
        "(air|ambient|atmospheric|barometric|baro|station|surface|surfaceair)?(pressure|press|pres)|baro|bp|luftdruck",
        5e4,
        1.1e5,
        "p|b|ps|sp",
    ),
}

CALENDAR = {
    "year": "year|yr|yyyy|yy|jahr",
    "month": "month|mon|mo|mm|monat",
    "day": "day|dy|dd|da|dayofmonth|tag",
    "day_of_year": "doy|dayofyear|julianday|jday|yday",
    "hour": "hours?|hr|hh|hourofday|stunde|hhmm|hourminute|hrmin",
    "minute": "minutes?|min|mn|mi|mm",
    "second": "seconds?|sec|ss|sekunde",
}
"""Patterns for the columns of a stamp that is spread over several."""

LABELS = {
    "time": "(date|utc|local|elapsed|unix|epoch|sample|log|rtc|pc|run|up|valid)?(and)?"
    "(time|timestamp|stamp)(utc|local|start|end|startformat|endformat)?|t|ts|utc|seconds|secs"
    "|elapsed|epoch|zeit|uhrzeit|zeitstempel|millis|micros|milliseconds|ms|msec|createdat|created"
    "|lastchanged|lastupdated|(yy)?yymmddhh(mm)?(ss)?",
    "date": "date|datum|messdatum|(yy)?yymmdd",
    **CALENDAR,
    "turbine": "(wind)?turbine(name|id|no|number)?|(wtg|turb|asset|unit)(name|id)|wtg",
    "status": "(turbine|wtg|operating|operation|operational|run|system|controller|inverter)?"
    "(status|state|mode)(code|text|id)?|(fault|error|alarm)(code)?|available|running",
}
"""Patterns for the columns that say when, where and in what state a row was measured."""


def channel_candidates(channel: str, headings: list[Heading]) -> list[Heading]:
    """The columns that may hold `channel`: those of its very name, or else of a usual one."""
    spec = CHANNELS[channel]
    usual, others = [], []
    for heading in headings:
        fits = scaled_unit(heading.unit, spec.kind) is not None
        if heading.statistic != spec.statistic or (is_known(heading.unit) and not fits):
            continue
        if heading.name and re.fullmatch(f"{spec.names}|{spec.symbols * fits}", heading.name):
            usual.append(heading)
        elif spec.others and re.fullmatch(spec.others, heading.name):
            others.append(heading)
    found = [h for h in usual if h.name == channel.replace("_", "")] or usual or others
    # Ws is preferred to Ws1 and Ws2.
    return [h for h in found if not re.search(r"\d", h.text.replace(h.unit, ""))] or found

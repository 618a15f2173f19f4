"""Which columns of a log give each wanted channel."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aero.core.arrays import Floats
from aero.core.errors import InputError, did_you_mean
from aero.core.fluid import GAS_CONSTANT
from aero.core.units import RPM, find_unit, is_unit, scaled_unit
from aero.io.channels import CALENDAR, CHANNELS, LABELS, channel_candidates
from aero.io.headings import Heading, is_known, named, parse_headings
from aero.io.logs.log_format import LogFormat

_NOT_MEASURED = re.compile(
    "set|ref|limit|rated|theor|possible|available|expected|reactive|apparent|loss|gen|pitch|fan"
    "|pump|oil|hydraulic|grid|vertical|^w$|^uz$"
)
_NOT_THE_TURBINE = re.compile("solar|pv|house|home|consum|load|import|forecast|target|daily")
_KNOWN_BY_ENDING = ("wind_speed", "rotor_speed", "power", "voltage", "current")

_KNOWN_BY_UNIT = ("wind_speed", "rotor_speed", "power", "pressure", "wind_direction")
_BARE_SPEED = ("speed", "spd", "velocity")
_ANY_SHAFT = ("rpm", "speed", "shaft", "shaftspeed", "shaftrpm", "n")


def label_candidates(label: str, headings: list[Heading]) -> list[Heading]:
    """The columns that may be the time, the date or the turbine's name."""
    found = [
        heading
        for heading in headings
        if re.fullmatch(LABELS[label], heading.name)
        and not (heading.name == "t" and heading.height)  # T2M is a temperature
        and (not is_unit(heading.unit) or find_unit(heading.unit, "time") or heading.unit == "-")
    ]
    return [heading for heading in found if len(heading.name) > 2] or found


def _calendar_columns(headings: list[Heading]) -> dict[str, list[Heading]]:
    """The first column for each part of a stamp. Of two that are headed mm, the month is first."""
    found: dict[str, list[Heading]] = {}
    for heading in headings:
        word = re.sub(r"[\W_]|utc$", "", heading.label.lower())
        for part, pattern in CALENDAR.items():
            past_the_month = part == "month" and word == "mm" and "hour" in found
            if part not in found and not past_the_month and re.fullmatch(pattern, word):
                found[part] = [heading]
                break
    return found


def find_labels(headings: list[Heading], log_format: LogFormat) -> dict[str, Heading]:
    """The columns that give a row's time, turbine and status."""
    chosen = _chosen(headings, log_format)
    free = [h for h in headings if not any(h in some for some in chosen.values())]
    found = {label: label_candidates(label, free) for label in LABELS if label not in CALENDAR}
    found |= _calendar_columns(free) | {k: v for k, v in chosen.items() if k in LABELS}
    found["status"].sort(key=lambda heading: "stat" not in heading.name)
    parts = {part for part in CALENDAR if found.get(part)}
    has_day = bool(found["date"]) or {"month", "day"} <= parts or "day_of_year" in parts
    has_day |= {"year", "day"} <= parts
    if not (has_day or {"hour", "minute"} <= parts):
        found = {label: some for label, some in found.items() if label not in CALENDAR}
    elif "time" not in chosen and "hour" in parts:
        times = [h for h in found["time"] if h.name not in ("t", "ts")]  # here temperatures
        found["time"] = [h for h in times if h not in found.get("second", ())]
    stamps = [h for h in found["time"] if "stamp" in h.name or "date" in h.name]
    found["time"] = stamps or found["time"]  # a calendar serves better than a counter of seconds
    if not found["time"] and "hour" not in parts:
        found["time"], found["date"] = found["date"], []
    return {label: some[0] for label, some in found.items() if some}


def time_labels(labels: Mapping[str, Heading]) -> dict[str, Heading]:
    return {label: h for label, h in labels.items() if label not in ("turbine", "status")}


def unit_candidates(channel: str, headings: list[Heading]) -> list[Heading]:
    """The columns that only their unit suggests, as on a logger with numbered channels."""
    return [
        heading
        for heading in headings
        if heading.statistic == "mean"
        and heading.unit.lower() not in ("hz", "ms", "deg/s")
        and scaled_unit(heading.unit, CHANNELS[channel].kind)
        and not _NOT_MEASURED.search(heading.name)
    ]


def _ending_candidates(channel: str, headings: list[Heading]) -> list[Heading]:
    """The columns whose names end in a usual one, as sensor.garden_wind_speed does."""
    found = []
    for heading in headings:
        if _NOT_MEASURED.search(heading.name) or _NOT_THE_TURBINE.search(heading.name):
            continue
        endings = ("".join(heading.words[start:]) for start in range(1, len(heading.words)))
        renamed = [heading._replace(words=(ending,)) for ending in endings if len(ending) > 2]
        if channel_candidates(channel, renamed):
            found.append(heading)
    return found


class MissingColumnError(InputError):
    """The file is not a log of what is wanted."""


class AmbiguousError(InputError):
    """A question about the column or the unit of one channel."""

    def __init__(self, channel: str, message: str) -> None:
        super().__init__(channel, message)
        self.channel = channel

    def __str__(self) -> str:
        return str(self.args[1])


class Recipe(NamedTuple):
    sources: tuple[str, ...]
    combine: Callable[..., Floats] = lambda values: values
    gearing: int = 0
    """The power of the gear ratio that multiplies the result."""


def _shaft_power(torque: Floats, rpm: Floats) -> Floats:
    return torque * rpm / RPM


def air_density(pressure: Floats, temperature: Floats) -> Floats:
    return pressure / (GAS_CONSTANT * temperature)


_DERIVED = {
    "wind_speed": (Recipe(("wind_u", "wind_v"), np.hypot), Recipe(("wind_u",), np.abs)),
    "rotor_speed": (Recipe(("generator_speed",), gearing=-1),),
    "power": (
        Recipe(("voltage", "current"), np.multiply),
        Recipe(("torque", "rotor_speed"), _shaft_power),
        Recipe(("torque", "generator_speed"), _shaft_power),
        Recipe(("rotor_torque", "rotor_speed"), _shaft_power),
        Recipe(("generator_torque", "generator_speed"), _shaft_power),
        Recipe(("generator_torque", "rotor_speed"), _shaft_power, gearing=1),
        Recipe(("rotor_torque", "generator_speed"), _shaft_power, gearing=-1),
    ),
    "yaw_error": (Recipe(("wind_direction", "yaw"), np.subtract),),
    "density": (Recipe(("pressure", "temperature"), air_density),),
}


@dataclass(frozen=True)
class Plan:
    """How to read one kind of header."""

    headings: list[Heading]
    labels: dict[str, Heading]
    positions: dict[str, int]
    """Of each label and of each channel that a recipe reads."""
    recipes: dict[str, Recipe]
    lacks_gear_ratio: bool
    known_by_unit: list[str]
    """The channels whose headings have no usual name."""

    @property
    def timed(self) -> bool:
        return bool(time_labels(self.labels))


def plan_columns(
    name: str,
    texts: Sequence[str],
    required: Iterable[str],
    optional: Iterable[str],
    log_format: LogFormat,
) -> Plan:
    finder = _Finder(name, texts, log_format)
    labels = find_labels(finder.headings, log_format)
    for label, text in log_format.columns.items():
        if label == "time" and label not in labels and text.lower() != "none":
            raise finder.missing(label)
    positions: dict[str, int] = {}
    recipes = {}
    for channel in (*required, *optional):
        if recipe := finder.recipe(channel):
            recipes[channel] = recipe
            positions |= {source: finder.position(source) for source in recipe.sources}
            finder.check_shaft(recipe)
        elif channel in required:
            raise finder.missing(channel)
    if "power" not in recipes and not log_format.status:
        labels.pop("status", None)  # it is the turbine's, and says nothing of the wind
    positions |= {label: heading.position for label, heading in labels.items()}
    return Plan(
        finder.headings, labels, positions, recipes, finder.lacks_gear_ratio, finder.known_by_unit
    )


def lacks_time(name: str, plan: Plan) -> MissingColumnError:
    return MissingColumnError(
        f"{name} has no column that looks like time. Name it with --column time=HEADING. "
        f"The headings are: {_listed(plan.headings)}."
    )


class _Finder:
    def __init__(self, name: str, texts: Sequence[str], log_format: LogFormat) -> None:
        self.name, self.format = name, log_format
        self.headings = parse_headings(texts)
        self.lacks_gear_ratio = False
        self.known_by_unit: list[str] = []
        self.chosen = _chosen(self.headings, log_format)
        taken = [heading for headings in self.chosen.values() for heading in headings]
        self.free = [heading for heading in self.headings if heading not in taken]

    def recipe(self, channel: str) -> Recipe | None:
        """The first that the columns allow, but before all one that the user's mapping names."""
        recipes = [Recipe((channel,)), *_DERIVED.get(channel, ())]
        if channel not in self.chosen:
            recipes.sort(key=lambda recipe: not self.chosen.get(recipe.sources[0]))
        for by_unit in (False, True):
            for recipe in recipes:
                if not all(self._candidates(source, by_unit) for source in recipe.sources):
                    continue
                if recipe.gearing and self.format.gear_ratio is None:
                    self.lacks_gear_ratio = True
                else:
                    return recipe
        return None

    def position(self, channel: str) -> int:
        if not (found := self._candidates(channel, False)):
            found = self._candidates(channel, True)
            self.known_by_unit.append(channel)
        if len(found) > 1:
            repeated = len({heading.text for heading in found}) < len(found)
            places = " or ".join(f"{channel}=#{heading.position + 1}" for heading in found[:4])
            raise AmbiguousError(
                channel,
                f"{self.name} has {len(found)} columns that could be {channel}: {_listed(found)}. "
                f"Choose with --column {places if repeated else f'{channel}=HEADING'}.",
            )
        return found[0].position

    def check_shaft(self, recipe: Recipe) -> None:
        """A torque times the speed of the wrong shaft is off by the gear ratio."""
        speeds = ("rotor_speed", "generator_speed")
        if "torque" in recipe.sources and all(self._candidates(name, False) for name in speeds):
            text = self.headings[self.position("torque")].text
            raise AmbiguousError(
                "torque",
                f"{self.name} has the speeds of both shafts, so '{text}' could be on either. "
                "Choose with --column rotor_torque=HEADING or --column generator_torque=HEADING.",
            )

    def missing(self, channel: str) -> InputError:
        if self.lacks_gear_ratio and channel in ("rotor_speed", "power"):
            return InputError(
                f"{self.name} gives {channel} only through the gearbox. Give --gear-ratio."
            )
        if text := self.format.columns.get(channel):
            hint = did_you_mean(text, [heading.text.lower() for heading in self.headings])
            return MissingColumnError(
                f"{self.name} has no column '{text}' for {channel}.{hint} "
                f"It has: {_listed(self.headings)}."
            )
        return MissingColumnError(
            f"{self.name} has no column that looks like {channel}. Name it with "
            f"--column {channel}=HEADING. The headings are: {_listed(self.headings)}."
        )

    def _candidates(self, channel: str, by_unit: bool) -> list[Heading]:
        if channel in self.chosen:
            return self.chosen[channel]
        found = self._by_name(channel)
        if found or not by_unit:
            return found
        others = [h for other in CHANNELS for h in channel_candidates(other, self.free)]
        unknown = [heading for heading in self.free if heading not in others]
        by_ending = _ending_candidates(channel, unknown) if channel in _KNOWN_BY_ENDING else []
        if len(by_ending) == 1 or channel not in _KNOWN_BY_UNIT:
            return by_ending
        unnamed = unit_candidates(channel, unknown)
        if not unnamed and channel != "rotor_speed":  # which an analysis can do without
            return by_ending
        # An angle or a pressure may be anything, unless the logger only numbers its channels.
        vague = channel in ("wind_direction", "pressure")
        return [heading for heading in unnamed if heading.name == "ch" or not vague]

    def _by_name(self, channel: str) -> list[Heading]:
        found = channel_candidates(channel, self.free)
        if channel == "wind_speed" and channel_candidates("wind_u", self.free):
            return [heading for heading in found if heading.name != "v"]  # then a component
        if channel == "wind_speed" and not (found or unit_candidates(channel, self.free)):
            return [
                h
                for h in self.free
                if h.name in _BARE_SPEED and not is_known(h.unit) and h.statistic == "mean"
            ]
        if self.format.gear_ratio and not channel_candidates("generator_speed", self.free):
            # With a gearbox, a speed that is not said to be the rotor's is the generator's.
            speeds = channel_candidates("rotor_speed", self.free)
            unsaid = [heading for heading in speeds if heading.name in _ANY_SHAFT]
            if channel == "generator_speed" and "rotor_speed" not in self.chosen:
                return unsaid
            return [heading for heading in found if heading not in unsaid]
        return found


def _chosen(headings: list[Heading], log_format: LogFormat) -> dict[str, list[Heading]]:
    return {channel: named(text, headings) for channel, text in log_format.columns.items()}


def unused_overrides(plans: Iterable[Plan], log_format: LogFormat) -> Mapping[str, str]:
    """The user's headings that no file has."""
    known = [heading for plan in plans for heading in plan.headings]
    return {
        channel: text
        for channel, text in log_format.columns.items()
        if text.lower() != "none" and not named(text, known)
    }


def _listed(headings: Iterable[Heading]) -> str:
    text = ", ".join(heading.text for heading in headings if heading.text)
    return text if len(text) <= 400 else text[:400] + "…"

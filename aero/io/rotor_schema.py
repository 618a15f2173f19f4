"""The keys of a rotor file, and one clear message for whatever is wrong with them."""

import re
from collections.abc import Mapping
from numbers import Real
from typing import Annotated, Any, Literal, get_args

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from aero.core.errors import InputError, did_you_mean
from aero.io.text import is_number

FORMAT = 3
"""The newest version of the rotor file. Versions only add keys, so older files read as they are."""


def _number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real | str):
        raise ValueError(f"must be a number, not {value!r:.40}.")
    try:
        number = float(value)
    except (ValueError, OverflowError):
        text = str(value).strip()
        hint = ""
        if is_number(text) and "," in text:
            hint = " Use a decimal point, not a comma."
        elif len(text.split()) > 1 and all(is_number(w) for w in text.replace(",", " ").split()):
            hint = " Write a list as [1, 2, 3]."
        elif text.lstrip("+-.")[:1].isdigit():
            hint = " Give metres and degrees, without the unit."
        raise ValueError(f"must be a number, not {value!r:.40}.{hint}") from None
    if not np.isfinite(number):
        raise ValueError(f"must be a finite number, not {'NaN' if np.isnan(number) else number}.")
    return number


def _listed(value: Any) -> list[Any]:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    return list(value) if isinstance(value, list | tuple) else [value]


def _text(value: Any) -> Any:
    if isinstance(value, Mapping):
        raise ValueError("must be text. Put text that holds a colon in quotes.")
    return str(value) if isinstance(value, Real) else value


def _lower(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _rotation(value: Any) -> Any:
    word = re.sub(r"[\s_-]", "", value).lower() if isinstance(value, str) else value
    return "anticlockwise" if word == "counterclockwise" else word


def _word_or_numbers(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _number(size) for key, size in plain_keys(value).items()}
    return _lower(value)


def _bands(value: Any) -> list[Any]:
    bands = _listed(value)
    return [bands] if bands and isinstance(bands[0], Real) else bands


Number = Annotated[float, BeforeValidator(_number)]
Numbers = Annotated[list[Number], BeforeValidator(_listed)]
Text = Annotated[str, BeforeValidator(_text)]
Texts = Annotated[list[Text], BeforeValidator(_listed)]
Word = Annotated[str, BeforeValidator(_lower)]
WordOrNumbers = Annotated[Any, BeforeValidator(_word_or_numbers)]
Airfoils = Annotated[list[Any], BeforeValidator(_listed)]


def plain_keys(mapping: Mapping[Any, Any]) -> dict[str, Any]:
    """Keys in lower case with underscores. A key left without a value counts as absent."""
    plain: dict[str, Any] = {}
    for key, value in mapping.items():
        word = str(key).strip().lower().replace(" ", "_").replace("-", "_")
        if word in plain:
            raise InputError(f"the key '{word}' appears twice. Keep one.")
        if value is None and word.isdigit():
            raise InputError(f"',{word}' looks like a decimal comma. Use a decimal point.")
        if value is not None:
            plain[word] = value
    return plain


class _Keys(BaseModel):
    model_config = ConfigDict(extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _plain(cls, value: Any) -> Any:
        return plain_keys(value) if isinstance(value, Mapping) else value

    def given(self) -> dict[str, Any]:
        """The keys that the file holds. The rotor's classes own the defaults."""
        return {key: value for key, value in self if value is not None}


class LimitsKeys(_Keys):
    min_rpm: Number | None = None
    max_rpm: Number | None = None
    avoid_rpm: Annotated[list[Numbers], BeforeValidator(_bands)] | None = None
    rated_power: Number | None = None
    regulation: Annotated[Literal["stall", "pitch"], BeforeValidator(_lower)] | None = None
    cut_in: Number | None = None
    cut_out: Number | None = None
    min_pitch: Number | None = None
    peak_shaving: Number | None = None
    min_pitch_table: list[Numbers] | None = None


class FluidKeys(_Keys):
    density: Number
    kinematic_viscosity: Number


class PolarKeys(_Keys):
    """A polar that has no file of its own."""

    alpha: Numbers
    re: Numbers
    ti: Numbers
    cl: list[list[Numbers]]
    cd: list[list[Numbers]]
    cm: list[list[Numbers]]
    cp_min: list[list[Numbers]] | None = None
    """0 where it is not known."""
    thickness: Number | None = None
    re_min: Number | None = None
    re_max: Number | None = None
    stated_re: Number | None = None
    alpha_range: tuple[Number, Number] | None = None
    notes: Texts | None = None
    generated: bool | None = None
    return_sweep: "PolarKeys | None" = None


class _RotorKeys(_Keys):
    name: Text | None = None
    description: Text | None = None
    assumed: Texts | None = None
    blades: Number
    hub_height: Number | None = None
    limits: LimitsKeys | None = None
    polars: dict[Text, PolarKeys] | None = None
    units_checked: bool | None = None
    rotation: Annotated[str, BeforeValidator(_rotation)] | None = None
    fluid: FluidKeys | None = None


class HorizontalBladeKeys(_Keys):
    radius: Numbers
    chord: Numbers
    twist: Numbers
    airfoil: Airfoils
    tip: WordOrNumbers = None
    mass: Numbers | None = None
    material: WordOrNumbers = None
    wall: Numbers | None = None
    prebend: Numbers | None = None
    sweep: Numbers | None = None


class TowerKeys(_Keys):
    diameter: Numbers
    overhang: Number
    height: Numbers | None = None
    rotor_side: Word | None = None
    cd: Number | None = None


class HorizontalKeys(_RotorKeys):
    hub_radius: Number
    tip_radius: Number
    cone: Number | None = None
    tilt: Number | None = None
    blade: HorizontalBladeKeys
    tower: TowerKeys | None = None


class VerticalBladeKeys(_Keys):
    height: Numbers
    radius: Numbers
    chord: Numbers
    airfoil: Airfoils
    mount: Numbers | None = None
    pitch: Numbers | None = None
    helix: Numbers | None = None
    suction_side: Word | None = None
    tip: WordOrNumbers = None
    mass: Numbers | None = None
    material: WordOrNumbers = None
    wall: Numbers | None = None


class StrutKeys(_Keys):
    height: Number
    chord: Number
    airfoil: Any
    root_height: Number | None = None
    root_chord: Number | None = None
    material: WordOrNumbers = None
    wall: Number | None = None


class ShaftKeys(_Keys):
    diameter: Number


class PitchScheduleKeys(_Keys):
    azimuth: Numbers
    pitch: Numbers


class VerticalKeys(_RotorKeys):
    blade: VerticalBladeKeys
    struts: Annotated[list[StrutKeys], BeforeValidator(_listed)] | None = None
    shaft: ShaftKeys | None = None
    pitch_schedule: PitchScheduleKeys | None = None


_KINDS: dict[str, type[HorizontalKeys | VerticalKeys]] = {
    "hawt": HorizontalKeys,
    "vawt": VerticalKeys,
}


_ADDED_IN_2 = {
    "": {"rotation", "fluid", "tower"},
    "blade": {"suction_side", "tip", "mass", "prebend", "sweep"},
    "limits": {"min_pitch", "peak_shaving", "min_pitch_table"},
}


def oldest_format(document: Mapping[str, Any]) -> int:
    """The first version that has all of a document's keys, so that the most releases read it."""
    tables = document.get("polars", {}).values()
    parts = [document.get("blade", {}), *document.get("struts", ())]
    if any(table.keys() & {"generated", "return_sweep"} for table in tables) or any(
        "material" in p for p in parts
    ):
        return 3
    for part, added in _ADDED_IN_2.items():
        if added & set(document.get(part, ()) if part else document):
            return 2
    return 2 if any(table.keys() & {"stated_re", "cp_min"} for table in tables) else 1


def check_keys(document: Any) -> HorizontalKeys | VerticalKeys:
    """The keys of a rotor file of any version, or an error that names the first fault."""
    if not isinstance(document, Mapping):
        raise InputError("not a rotor file, which holds keys such as 'kind:' and 'blade:'.")
    keys = plain_keys(document)
    version = keys.pop("format", FORMAT)
    if str(version).removesuffix(".0") not in map(str, range(1, FORMAT + 1)):
        newer = isinstance(version, int | float) and version > FORMAT
        remedy = "Upgrade rotor-aero to read it." if newer else f"Write 'format: {FORMAT}'."
        raise InputError(f"format is {version!r:.20}, not 1 to {FORMAT}. {remedy}")
    kind = _lower(keys.pop("kind", None))
    if not isinstance(kind, str) or kind not in _KINDS:
        found = "is missing" if kind is None else f"is {kind!r:.30}"
        raise InputError(f"kind {found}. Give 'vawt' (vertical axis) or 'hawt' (horizontal axis).")
    try:
        return _KINDS[kind].model_validate(keys)
    except ValidationError as failure:
        errors = failure.errors(include_url=False)
        # A misspelt key is also a missing one, and the former is the better message.
        first = min(errors, key=lambda error: error["type"] != "extra_forbidden")
        raise InputError(_message(first, _KINDS[kind])) from None


def _message(error: Any, model: type[_Keys]) -> str:
    words = [part for part in error["loc"] if isinstance(part, str)]
    entries = [part + 1 for part in error["loc"] if isinstance(part, int)]
    field = ".".join(words) + (f" (entry {entries[-1]})" if entries and entries[-1] > 1 else "")
    if error["type"] == "extra_forbidden":
        known = [*_model_at(model, words[:-1]).model_fields]
        known += ["format", "kind"] * (len(words) == 1)
        hint = did_you_mean(words[-1], known) or f" The keys here are: {', '.join(known)}."
        if len(words) == 1 and words[0] in _model_at(model, ["blade"]).model_fields:
            hint = " It belongs under 'blade:', indented."
        return f"unknown key '{field:.80}'.{hint}"
    if error["type"] == "missing":
        return f"{field} is missing."
    if error["type"] == "value_error":
        cause = error["ctx"]["error"]
        return f"{field}{':' * isinstance(cause, InputError)} {cause}"
    if error["type"] == "model_type":
        known = [*_model_at(model, words).model_fields]
        return f"{field} must hold keys ({', '.join(known)}), not {error['input']!r:.40}."
    return f"{field} {error['msg'].removeprefix('Input ')}, not {error['input']!r:.40}."


def _model_at(model: type[_Keys], path: list[str]) -> type[_Keys]:
    for word in path:
        if word in model.model_fields:  # otherwise the name of a polar
            model = _model_in(model.model_fields[word].annotation) or model
    return model


def _model_in(annotation: Any) -> type[_Keys] | None:
    if not get_args(annotation):
        return (
            annotation if isinstance(annotation, type) and issubclass(annotation, _Keys) else None
        )
    return next(filter(None, map(_model_in, get_args(annotation))), None)

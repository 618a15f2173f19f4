"""How a rotor is run: the options that `schedule`, `energy` and `control` share."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Any

import aero
from aero.cli import options
from aero.cli.flow import Air, Flow, flow_keywords
from aero.cli.groups import given, panel, power, refuse
from aero.core.errors import InputError

if TYPE_CHECKING:
    from aero.operation import Drivetrain, Limits, PwmGenerator
    from aero.rotor.kinds import Rotor

_speed, _limit, _drive = map(panel, ("Rotor speed", "Limits", "Drivetrain"))

# The thesis on the CPWPRC turbine gives none of these. They suit its 3.5 kW generator and heaters.
_EXAMPLE_GENERATOR = {
    "constant": (15.0, "a generator constant of 15 V s/rad"),
    "load_resistance": (28.8, "a load of 28.8 Ω"),
    "internal_resistance": (6.0, "6 Ω in windings and wires"),
}


@dataclass(frozen=True)
class Aim:
    margin: Annotated[float, _speed("--margin", "Run this fraction below the optimal λ.")] = 0.0
    tsr: Annotated[float | None, _speed("--tsr", "Follow this λ in place of the optimum.")] = None
    rpm: Annotated[float | None, _speed("--rpm", "Hold this speed.")] = None
    duty: Annotated[float | None, _speed("--duty", "Hold this duty cycle (with --pwm).")] = None
    pitch: Annotated[float, _speed("--pitch", "In degrees, below rated power.")] = 0.0
    depth: Annotated[
        float | None, panel("Flow")("--depth", "In water: of the rotor's middle, for cavitation.")
    ] = None


@dataclass(frozen=True)
class Bounds:
    min_rpm: Annotated[float | None, _limit("--min-rpm", "Lowest speed.")] = None
    max_rpm: Annotated[float | None, _limit("--max-rpm", "Highest speed.")] = None
    avoid: Annotated[
        list[str] | None, _limit("--avoid", "A band of rpm to jump over. Repeatable.", "LOW:HIGH")
    ] = None
    rated_power: Annotated[
        str | None, _limit("--rated-power", "Electric, in W or as 200kW.", "POWER")
    ] = None
    regulation: Annotated[str | None, _limit("--regulation", "stall or pitch.")] = None
    min_pitch: Annotated[float | None, _limit("--min-pitch", "Finest pitch in degrees.")] = None
    peak_shaving: Annotated[
        float | None, _limit("--peak-shaving", "Pitch to hold the thrust to this part of its peak.")
    ] = None
    cut_in: Annotated[float | None, _limit("--cut-in", "Lowest wind in m/s.")] = None
    cut_out: Annotated[float | None, _limit("--cut-out", "Highest wind in m/s.")] = None
    lifted: Annotated[bool, _limit("--no-limits", "Ignore those in the rotor's file.")] = False

    def of(self, rotor: "Rotor") -> "Limits":
        changes = given(self, "min_rpm", "max_rpm", "regulation", "cut_in", "cut_out")
        changes |= given(self, "min_pitch", "peak_shaving")
        if self.rated_power is not None:
            changes["rated_power"] = power("--rated-power", self.rated_power)
        if self.avoid:
            bands = [options.numbers("--avoid", band.replace(":", ",")) for band in self.avoid]
            changes["avoid_rpm"] = tuple(bands)
        limits = replace(aero.operation.Limits() if self.lifted else rotor.limits, **changes)
        if self.regulation and limits.rated_power is None:
            raise InputError("--regulation needs a power to hold. Give --rated-power.")
        if self.peak_shaving and not (limits.regulation == "pitch" and limits.rated_power):
            raise InputError("--peak-shaving needs --regulation pitch and a --rated-power.")
        return limits


@dataclass(frozen=True)
class Losses:
    efficiency: Annotated[
        str | None, _drive("--efficiency", "A fraction, or a table against power or rpm.", "X|FILE")
    ] = None
    loss: Annotated[str | None, _drive("--loss", "Mechanical, in W or as 2kW.", "POWER")] = None
    loss_rpm: Annotated[
        float | None, _drive("--loss-rpm", "Makes --loss linear in speed; it holds at this one.")
    ] = None

    def drivetrain(self) -> "Drivetrain":
        if self.loss is None and self.loss_rpm is not None:
            raise InputError("--loss-rpm needs --loss, the power lost at that speed.")
        loss = power("--loss", self.loss or "0")
        return aero.operation.Drivetrain(efficiency(self.efficiency or "1"), loss, self.loss_rpm)


def efficiency(text: str) -> Any:
    """A number, or else the table in a file."""
    try:
        return float(text)
    except ValueError:
        if text.endswith("%"):
            raise InputError("--efficiency is a fraction: for 90 % give 0.9.") from None
        return aero.operation.read_efficiency(text)


@dataclass(frozen=True)
class Generator:
    pwm: Annotated[bool, _drive("--pwm", "A magnet generator on a switched resistor.")] = False
    constant: Annotated[float | None, _drive("--generator-constant", "DC V per rad/s.")] = None
    load_resistance: Annotated[float | None, _drive("--load-resistance", "In Ω.")] = None
    internal_resistance: Annotated[
        float | None, _drive("--internal-resistance", "Of windings and wires, in Ω.")
    ] = None
    friction: Annotated[float | None, _drive("--generator-friction", "In N m.")] = None
    brake_rpm: Annotated[float | None, _drive("--brake-rpm", "Default: the highest speed.")] = None

    def drivetrain(self) -> "PwmGenerator":
        own = given(self, *_EXAMPLE_GENERATOR, "friction", "brake_rpm")
        examples = {name: entry for name, entry in _EXAMPLE_GENERATOR.items() if name not in own}
        return aero.operation.PwmGenerator(
            **own,
            **{name: value for name, (value, _) in examples.items()},
            assumed=tuple(f"{text}, an example for a 3 kW rotor" for _, text in examples.values()),
        )


def schedule_keywords(
    rotor: "Rotor",
    aim: Aim,
    bounds: Bounds,
    losses: Losses,
    generator: Generator,
    air: Air,
    flow: Flow,
) -> dict[str, Any]:
    """The keywords of `aero.operation.schedule`, all but `ti`."""
    if generator.pwm:
        refuse("does not apply to --pwm, whose resistances set the losses.", losses)
    else:
        refuse("needs --pwm.", generator)
    return {
        **vars(aim),
        **flow_keywords(rotor, air, flow),
        "limits": bounds.of(rotor),
        "drivetrain": (generator if generator.pwm else losses).drivetrain(),
    }


def readable_columns(plan: Any) -> list[str]:
    """The columns of a schedule that say something for this turbine."""
    shown = {
        "wind_speed": True,
        "ti": plan.ti.any(),
        "state": True,
        "optimal_tsr": plan.optimal_tsr is not None,
        "tsr": True,
        "rpm": True,
        "pitch": (abs(plan.pitch) > 0).any(),
        "duty": plan.duty is not None,
        "duty_needed": plan.duty_needed is not None
        and (abs(plan.duty - plan.duty_needed) > 0).any(),
        "cp": True,
        "cp_error": True,
        "cp_mean_cube": plan.turbine.flow.get("gusts"),
        "cp_electric": (lossy := (abs(plan.power - plan.electric_power) > 0).any()),
        "ct": True,
        "power": True,
        "electric_power": lossy,
        "thrust": True,
        "cavitation_margin": plan.cavitation_margin is not None,
        "in_range": True,
    }
    return [name for name, wanted in shown.items() if wanted]

"""Polars as QBlade and CACTUS read them, with CACTUS's dynamic-stall constants."""

import re
from typing import NamedTuple, Protocol

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.io.formats.lines import format_rows, label, parse_line
from aero.io.polar_rows import rows_at

_ARCHIVE_FORMAT = 310001  # QBlade 2.0; later releases read it
_MOST_REYNOLDS, _MOST_ANGLES = 20, 1000  # the sizes of CACTUS's arrays
# CACTUS's Boeing-Vertol angles mark where the lag begins: 50 to 75 % of the way to static stall.
_BOEING_VERTOL_SHARE = 2 / 3
_CACTUS_STALL = (
    "BV Dyn. Stall Model - Positive Stall AOA (deg)",
    "BV Dyn. Stall Model - Negative Stall AOA (deg)",
    "LB Dyn. Stall Model - Lift Coeff. Slope at Zero Lift AOA (per radian)",
    "LB Dyn. Stall Model - Positive Critical Lift Coeff.",
    "LB Dyn. Stall Model - Negative Critical Lift Coeff.",
)


def write_qblade(polar: Polar, thickness: float, foil: str = "") -> str:
    """The text of a .plr file. `thickness` is over the chord; `foil` may be an outline's file."""
    name = label(polar.name)
    tables = [rows_at(polar, index)[:, 1:] for index in range(polar.re.size)]
    reynolds = " ".join(f"{number:.9E}" for number in polar.re)
    lines = [
        *qblade_head("QBlade Multi RE Polar File"),
        qblade_rule("Object Names"),
        f"{name + '_Polar':<40} POLARNAME          - this polar",
        f"{foil or name:<40} FOILNAME           - its airfoil",
        "",
        qblade_rule("Parameters"),
        f"{100 * thickness:<40.6g} THICKNESS          - in % of the chord",
        f"{0:<40} ISDECOMPOSED       - three columns for each polar",
        f"REYNOLDS            {reynolds} - one for each polar",
        "",
        qblade_rule("Polar Data"),
        " ".join(f"{word:>16}" for word in ["AOA", *["CL", "CD", "CM"] * polar.re.size]),
        *format_rows(np.column_stack([polar.alpha, *tables])),
    ]
    return "\n".join(lines) + "\n"


def qblade_head(title: str) -> list[str]:
    program = "Generated with : rotor-aero"
    return [qblade_rule(title), program, f"Archive Format: {_ARCHIVE_FORMAT}", ""]


def qblade_rule(title: str) -> str:
    return ("-" * 40 + title).ljust(116, "-")


class StallTraits(Protocol):
    """Arrays over [ti, re], in radians, from which CACTUS's stall constants are written."""

    @property
    def zero_lift(self) -> Floats: ...
    @property
    def slope(self) -> Floats: ...
    @property
    def stall_above(self) -> Floats: ...
    @property
    def stall_below(self) -> Floats: ...


class CactusStall(NamedTuple):
    """The constants of CACTUS's two dynamic-stall models, in its degrees."""

    zero_lift: float
    re: Floats
    rows: Floats
    """For each Reynolds number, the values of `_CACTUS_STALL`."""

    def at(self, re: Floats) -> "CactusStall":
        columns = [np.interp(re, self.re, column) for column in self.rows.T]
        return CactusStall(self.zero_lift, re, np.column_stack(columns))

    def flipped(self) -> "CactusStall":
        rows = self.rows[:, [1, 0, 2, 4, 3]] * [-1, -1, 1, -1, -1]
        return CactusStall(-self.zero_lift, self.re, rows)


def read_cactus_stall(text: str, name: str) -> CactusStall | None:
    """None unless the text is CACTUS's section data, with every constant."""

    def values(key: str) -> list[float]:
        found = re.findall(rf"^\W*(?:{key})[^:\n]*:(.*)", text, re.IGNORECASE | re.MULTILINE)
        return [number for rest in found for number in parse_line(rest, name).numbers[:1]]

    zero_lift, reynolds, rows = values("zero lift"), values("reynolds"), values("bv dyn|lb dyn")
    if len(zero_lift) != 1 or not reynolds or len(rows) != len(_CACTUS_STALL) * len(reynolds):
        return None
    numbers, order = np.unique(reynolds, return_index=True)
    stall = CactusStall(zero_lift[0], numbers, np.reshape(rows, (len(reynolds), -1))[order])
    return stall.flipped() if values("reverse camber") == [1] else stall


def derived_stall(re: Floats, traits: StallTraits) -> CactusStall:
    """From a static polar of one turbulence."""
    zero_lift, slope = traits.zero_lift[0], traits.slope[0]
    reach = np.array([traits.stall_above[0], traits.stall_below[0]]) - zero_lift
    onset = np.degrees(zero_lift + _BOEING_VERTOL_SHARE * reach).round(2)
    rows = np.column_stack([*onset, slope.round(3), *(slope * reach).round(3)])
    return CactusStall(round(np.degrees(np.median(zero_lift)), 2), re, rows)


def write_cactus(polar: Polar, thickness: float, stall: CactusStall) -> str:
    """The text of CACTUS's section data. `stall` has the polar's Reynolds numbers."""
    if polar.re.size > _MOST_REYNOLDS or polar.alpha.size > _MOST_ANGLES:
        raise InputError(
            f"CACTUS reads up to {_MOST_REYNOLDS} Reynolds numbers and {_MOST_ANGLES} angles, but "
            f"{polar.name} has {polar.re.size} and {polar.alpha.size}. Choose fewer with --re."
        )
    lines = [
        f"Title: {label(polar.name)}",
        f"Thickness to Chord Ratio: {thickness:.6g}",
        f"Zero Lift AOA (deg): {stall.zero_lift:z.6g}",
        "Reverse Camber Direction: 0",
    ]
    tables = list(enumerate(polar.re))
    if len(tables) == 1:  # CACTUS always interpolates between two
        tables.append((0, 2 * polar.re[0]))
    for index, reynolds in tables:
        constants = zip(_CACTUS_STALL, stall.rows[index], strict=True)
        lines += [
            "",
            f"Reynolds Number: {reynolds:.10g}",
            *(f"{key}: {value:z.6g}" for key, value in constants),
            "AOA (deg) CL CD Cm25",
            *format_rows(rows_at(polar, index)),
        ]
    return "\n".join(lines) + "\n"

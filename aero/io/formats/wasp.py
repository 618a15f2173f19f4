"""WAsP's observed wind climate (.tab): a histogram of the wind for each sector."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.io.formats.lines import Line, rows_of, split_lines
from aero.io.text import exists, is_text, read_head, read_text

_TITLE_MEAN = re.compile(r"mean(?: wind)?(?: speed)?\W+(\d+[.,]\d+)", re.IGNORECASE)
_SAME_MEAN = 0.1  # a histogram's mean may differ this much from that of its samples


class WindClimate(NamedTuple):
    """A histogram of the wind from all directions."""

    wind_speed: Floats
    frequency: Floats
    height: float | None
    notes: list[str]
    warnings: list[str]


def is_wasp(path: str | Path) -> bool:
    is_readable = exists(path) and Path(path).is_file() and is_text(path)
    return is_readable and bool(_below_title(read_head(path)[:5_000], ""))


def _below_title(text: str, name: str) -> list[Line]:
    """The lines from the mast's place on, if they have WAsP's lengths."""
    lines = split_lines("\n" + text.partition("\n")[2].replace('"', ""), name)
    numeric = [line for line in lines[:20] if len(line.numbers) == len(line.words)]
    if len(numeric) < 4 or "," in numeric[1].text.strip().split()[0]:
        return []
    place, sectors, shares, first = (line.numbers for line in numeric[:4])
    fits = len(place) == 3 and len(sectors) in (3, 4) and len(first) - 1 == sectors[0]
    fits &= len(shares) == sectors[0] or len(sectors) == 4
    return lines[lines.index(numeric[0]) :] if fits else []


def read_wasp(path: str | Path) -> WindClimate:
    """The histogram, summed over its sectors.

    Under a title come the latitude, longitude and height; the number of sectors, a factor on the
    speeds and an offset of the directions; and each sector's share of the time. Each further row
    holds a bin's upper edge, and its share of each sector's time.
    """
    text = read_text(path)
    place, sectors, shares, *bins = _below_title(text, str(path))
    _, factor, _, *variant = sectors.row(3)
    if any(variant):
        raise InputError(f"{path} is variant {variant[0]} of WAsP's format. Save the plain one.")
    table = np.array(rows_of(bins, len(shares.numbers) + 1))
    edges, totals = np.append(0, table[:, 0]), table[:, 1:].sum(axis=0)
    frequency = table[:, 1:] @ (shares.numbers / np.where(totals > 0, totals, 1))
    speed = (edges[1:] + edges[:-1]) / 2
    mean = speed @ frequency / (frequency.sum() or 1)
    match = _TITLE_MEAN.search(text[:500])
    stated = float(match[1].replace(",", ".")) if match else np.nan
    notes = [f"{Path(path).name} is read as a WAsP wind climate, summed over its sectors."]
    warnings: list[str] = []
    # brightwind writes the width of its bins where WAsP has the factor.
    is_width = np.isclose(factor, np.median(np.diff(edges))) and factor != 1
    if is_width and not abs(factor * mean - stated) < abs(mean - stated):
        (notes if match else warnings).append(
            f"Its speed factor, {factor:g}, is the width of its bins, and is not applied: the mean "
            f"wind is {mean:.3g} m/s, and would be {factor * mean:.3g} m/s with it."
        )
        factor = 1.0
    elif factor != 1:
        notes.append(f"Its speeds are multiplied by its factor of {factor:g}.")
    if abs(factor * mean - stated) > _SAME_MEAN * stated:
        warnings.append(
            f"{path} states a mean of {stated:g}; its bins give {factor * mean:.3g} m/s."
        )
    return WindClimate(factor * speed, frequency, place.numbers[2] or None, notes, warnings)

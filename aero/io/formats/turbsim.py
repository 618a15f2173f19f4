"""TurbSim's binary full-field wind file, .bts."""

from pathlib import Path
from typing import Any

import numpy as np

from aero.core.arrays import positive_number
from aero.core.errors import InputError
from aero.io.text import read_bytes
from aero.solver.wind_field import FASTEST_WIND, MOST_VALUES, Turbulence, WindField

_HEADER = np.dtype(
    [
        ("kind", "<i2"),
        *((name, "<i4") for name in ("rows", "columns", "tower_points", "planes")),
        *((name, "<f4") for name in ("z_spacing", "y_spacing", "step", "mean", "hub", "bottom")),
        ("scaling", "<f4", (3, 2)),  # each component's slope and offset
        ("text_length", "<i4"),
    ]
)
_NOT_PERIODIC, _PERIODIC = 7, 8
_PLANES_AT_ONCE = 256


def read_bts(path: Path, hub_height: float | None) -> WindField:
    """The field about a rotor's centre at `hub_height`, by default the file's own."""
    header = _header(path, read_bytes(path, head=_HEADER.itemsize))
    try:
        with path.open("rb") as file:
            rows, columns, planes = (int(header[n]) for n in ("rows", "columns", "planes"))
            file.seek(_HEADER.itemsize + int(header["text_length"]))
            box = np.empty((planes, rows, columns, 3), np.float32)
            points = rows * columns + int(header["tower_points"])
            slope, offset = header["scaling"].T
            for start in range(0, planes, _PLANES_AT_ONCE):
                part = box[start : start + _PLANES_AT_ONCE]
                stored = np.fromfile(file, "<i2", 3 * points * len(part)).reshape(-1, points, 3)
                part[...] = ((stored[:, : rows * columns] - offset) / slope).reshape(part.shape)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from None
    mean, width = float(header["mean"]), float(header["y_spacing"]) * (columns - 1)
    if not max(box.max(), -box.min()) < FASTEST_WIND:
        raise _damaged(path, f"its speeds exceed {FASTEST_WIND:g} m/s")
    height = float(header["hub"]) if hub_height is None else hub_height
    height = positive_number("hub_height", height)
    periodic, bottom = bool(header["kind"] == _PERIODIC), float(header["bottom"]) - height
    spacing = float(header["y_spacing"]), float(header["z_spacing"])
    # As in InflowWind, a field that does not repeat starts half its width before the rotor.
    lead = 0.0 if periodic else 0.5 * width / mean
    step = float(str(header["step"]))  # 0.05, and not the nearest number in single precision
    level = np.interp(0, bottom + spacing[1] * np.arange(rows), box[..., 0].mean((0, 2), float))
    if not level > 0:
        raise _damaged(path, "its mean wind does not blow downwind")
    if lead * 2 >= step * (planes - 1):
        raise InputError(f"{path} is too short: it ends before its own width has passed the rotor.")
    box[..., 0] -= level
    pattern = Turbulence(box, step, -0.5 * width, bottom, *spacing, mean, lead, periodic)
    return WindField(level, hub_height=height, turbulence=pattern)


def _damaged(path: Path, cause: str) -> InputError:
    return InputError(f"{path} is damaged or no TurbSim .bts file: {cause}. Write it again.")


def _header(path: Path, content: bytes) -> Any:
    if len(content) < _HEADER.itemsize:
        raise _damaged(path, f"it ends after {len(content)} bytes, within its header")
    header = np.frombuffer(content, _HEADER)[0]
    if header["kind"] not in (_NOT_PERIODIC, _PERIODIC):
        raise _damaged(path, f"it begins with {header['kind']}, not with 7 or 8")
    rows, columns, tower, planes, text = (
        int(header[name]) for name in ("rows", "columns", "tower_points", "planes", "text_length")
    )
    if min(rows, columns, planes) < 2 or min(tower, text) < 0:
        raise _damaged(path, f"its grid has {columns} by {rows} points and {planes} time steps")
    for name in ("z_spacing", "y_spacing", "step", "mean", "hub"):
        if not 1e-6 < header[name] < 1e6:
            raise _damaged(path, f"its {name.replace('_', ' ')} is {header[name]:g}")
    sound = np.isfinite([*header["scaling"].flat, header["bottom"]]).all()
    if not (sound and (abs(header["scaling"][:, 0]) > 1e-6).all()):
        raise _damaged(path, "its scales or heights are zero or not finite")
    expected = _HEADER.itemsize + text + 6 * planes * (rows * columns + tower)
    if (size := path.stat().st_size) != expected:
        raise _damaged(path, f"it has {size:,} bytes, where its header calls for {expected:,}")
    if 3 * planes * rows * columns > MOST_VALUES:
        raise InputError(
            f"{path} holds {3 * planes * rows * columns:,} values, more than the limit of "
            f"{MOST_VALUES:,} that keeps a run within 1 GB. Make a shorter or coarser field."
        )
    return header

"""Reading a polar from a file in any known format, or from a folder of such files."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from aero.airfoil.polar import Polar
from aero.core.errors import InputError
from aero.io.formats import Format, aerodyn_polar, identify, keyed, polar_csv, program_polars
from aero.io.polar_rows import PolarData, polar_from_data, reynolds_in
from aero.io.table import parse_table, read_table
from aero.io.text import exists, folder_files, is_text, read_text
from aero.io.workbook import is_workbook

# The surest signatures first. Each reader takes the text and the file's name.
POLAR_FORMATS: tuple[Format[Callable[[str, str], PolarData]], ...] = (
    Format("AeroDyn 15", keyed("NumAlf"), aerodyn_polar.read_aerodyn),
    Format("QBlade", keyed("POLARNAME", "ISDECOMPOSED"), program_polars.read_qblade),
    Format("CACTUS", r"reverse camber direction\s*:|dyn\. stall model", program_polars.read_cactus),
    Format("XFOIL, XFLR5", "calculated polar for:", program_polars.read_xfoil),
    Format("turbinesFoam", program_polars.is_turbinesfoam, program_polars.read_turbinesfoam),
    Format("CCBlade.jl", program_polars.is_ccblade, program_polars.read_ccblade),
    Format("AeroDyn 13 or 14", aerodyn_polar.is_aerodyn13, aerodyn_polar.read_aerodyn13),
)


def read_polar(path: str | Path) -> Polar:
    """The polar as it stands in a file or a folder, extended to ±180° if it stops short."""
    path = Path(path)
    data = _read_folder(path) if exists(path) and path.is_dir() else _read_file(path)
    if data is None:
        raise InputError(
            f"{path} is in no known polar format. Give a table with the headings alpha, cl and "
            f"cd, or a file from {', '.join(entry.name for entry in POLAR_FORMATS)}."
        )
    whole = path.resolve()
    name = whole.name if path.is_dir() else path.stem
    return replace(polar_from_data(name, data), origin={"source": str(whole)})


def is_polar_file(path: str | Path) -> bool:
    """Whether `read_polar` is the reader for it. A faulty polar file counts; a shape does not."""
    if not exists(path):
        return False
    try:
        return Path(path).is_dir() or _read_file(Path(path)) is not None
    except InputError:
        return True


def _read_file(path: Path) -> PolarData | None:
    """None if the file is no polar; an error if it is a faulty one."""
    if is_workbook(path):
        return polar_csv.read(read_table(path))
    text = read_text(path)
    if known := identify(POLAR_FORMATS, text):
        return known.read(text, str(path))
    return polar_csv.read(parse_table(text, str(path))) if polar_csv.recognises(text) else None


def _read_folder(folder: Path) -> PolarData:
    files = [file for file in folder_files(folder) if file.is_file()]
    found = {file: _read_file(file) for file in files if is_text(file) or is_workbook(file)}
    parts = {file: data for file, data in found.items() if data}
    if not parts:
        raise InputError(f"{folder} is a folder with no polar file in it.")
    names = {data.airfoil.lower(): data.airfoil for data in parts.values() if data.airfoil}
    if len(names) > 1:
        raise InputError(
            f"{folder} holds polars of several airfoils ({', '.join(names.values()):.80}). "
            "Keep one airfoil in a folder, or give a file."
        )
    notes = []
    if others := [file.name for file in files if file not in parts]:
        notes.append(f"{folder.name}: left out as not polars: {', '.join(others):.200}.")
    notes += [note for data in parts.values() for note in data.notes]
    curves, levels = [], []
    sources: dict[tuple[float | None, float], Path] = {}
    for file, data in parts.items():
        for curve, ti in zip(data.curves, data.levels, strict=True):
            if curve.re is None and len(parts) > 1:
                curve = curve._replace(re=_reynolds_from_name(file))
                notes.append(f"{file.name}: Re {curve.re:g} was taken from the file's name.")
            if (twin := sources.setdefault((curve.re, ti), file)) != file:
                raise InputError(f"{twin} and {file} are both at Re {curve.re:g}. Keep one.")
            curves.append(curve)
            levels.append(ti)
    thickness = next((data.thickness for data in parts.values() if data.thickness), None)
    return PolarData(curves, "", thickness, tuple(notes), levels if any(levels) else None)


def _reynolds_from_name(file: Path) -> float:
    if reynolds := reynolds_in(file.name):
        return reynolds
    raise InputError(
        f"{file} gives no Reynolds number, which each polar in a folder needs. "
        "Add a column re, or name the file as in polar_re200000.csv."
    )

"""The polar files of XFOIL, XFLR5, QBlade, CACTUS, CCBlade.jl and turbinesFoam."""

import re

import numpy as np

from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.io.formats.lines import Line, parse_line, rows_of, split_lines
from aero.io.layout import is_comment
from aero.io.polar_rows import (
    PolarData,
    curve_from_rows,
    is_in_radians,
    reynolds_in,
    rounded_degrees,
)

_XFOIL_START = re.compile(r"calculated polar for:", re.IGNORECASE)
_XFOIL_REYNOLDS = re.compile(r"\bRe\s*=\s*(\d+[.,]?\d*)\s*e\s*(\d)\b", re.IGNORECASE)
_VARYING_REYNOLDS = re.compile(r"reynolds number\s*~", re.IGNORECASE)
_XFOIL_BANNER = re.compile(r"\s*(xfoil|xflr5)", re.IGNORECASE)
_NUMBER_START = re.compile(r"[-+]?\.?\d")
_END_OF_TABLE = ("EOT", "EOF", "END")
_CACTUS_HARMLESS = ("zero lift", "bv dyn", "lb dyn")
_FOAM_ROW = re.compile(r"\(\s*([-+.\d][^()]*)\)")
_FOAM_COMMENT = re.compile(r"//.*|/\*[\s\S]*?(?:\*/|\Z)")
_FOAM_LIST = re.compile(r"\b(data|clData|cdData|cmData|ReList)\b")


def read_xfoil(text: str, name: str) -> PolarData:
    """One polar, or several of one airfoil that were pasted together."""
    lines = split_lines(text, name)
    starts = [index for index, line in enumerate(lines) if _XFOIL_START.search(line.text)]
    airfoils = {_XFOIL_START.split(lines[start].text)[1].strip(' \t,;"') for start in starts}
    if len(airfoils) > 1:
        raise InputError(f"{name} holds several airfoils. Keep one in a file.")
    curves, notes = [], []
    for start, stop in zip(starts, [*starts[1:], len(lines)], strict=True):
        block = lines[start:stop]
        header = next((i for i, line in enumerate(block) if line.words[0].lower() == "alpha"), 0)
        headings = [word.lower() for word in block[header].words]
        if headings[:3] != ["alpha", "cl", "cd"]:
            raise InputError(f"{block[0].where}: no headings alpha, CL and CD follow.")
        # XFLR5 writes more numbers than headings, but not before cm.
        columns = [0, 1, 2, *([headings.index("cm")] if "cm" in headings else [])]
        body = [line for line in block[header + 1 :] if _NUMBER_START.match(line.words[0])]
        if texts := [
            line.text.strip()
            for line in block[header + 1 :]
            if re.match("[a-z#!*]", line.words[0], re.IGNORECASE)
            and not _XFOIL_BANNER.match(line.text)
        ]:
            notes.append(f"Text among or below its rows was not used: {'; '.join(texts)!r:.120}.")
        rows = [[line.row(columns[-1] + 1)[column] for column in columns] for line in body]
        head = "\n".join(line.text for line in block[:header])
        reynolds: float | None = _xfoil_reynolds(head, block[0].where)
        if _VARYING_REYNOLDS.search(head):
            reynolds = None
            notes.append("Its Reynolds number varies with lift; it is used at every Re.")
        single = [word for word in headings if word != "xtr"]  # "Top Xtr" heads one column
        at = single.index("cpmin") if "cpmin" in single else 0
        cp_min = [line.row(at + 1)[at] for line in body] if at else None
        curves.append(curve_from_rows(name, reynolds, rows, cp_min))
    return PolarData(curves, airfoils.pop(), notes=tuple(notes))


def _xfoil_reynolds(head: str, where: str) -> float:
    match = _XFOIL_REYNOLDS.search(head)
    if not match:
        raise InputError(f"{where}: no line such as 'Re = 0.500 e 6' follows.")
    reynolds = float(f"{match[1].replace(',', '.')}e{match[2]}")
    if not reynolds:
        raise InputError(f"{where}: this polar is inviscid and has no drag. Run it with VISC.")
    return reynolds


def read_qblade(text: str, name: str) -> PolarData:
    """QBlade's text polar, with the Reynolds numbers side by side."""
    lines = split_lines(text, name)
    at = next((i for i, line in enumerate(lines) if line.words[0].upper() == "REYNOLDS"), None)
    if at is None:
        raise InputError(f"{name} has no line that starts with REYNOLDS.")
    reynolds = parse_line(" ".join(lines[at].words[1:]), lines[at].where).row(1)
    thickness, airfoil, width = None, "", 3
    for line in lines:
        if line.has_key("THICKNESS") and line.numbers and 0 < line.numbers[0] <= 100:
            thickness = line.numbers[0] / 100
        elif line.has_key("FOILNAME"):
            airfoil = line.words[0]
        elif line.has_key("ISDECOMPOSED") and line.words[0].lower() in ("1", "true"):
            width = 6  # attached and separated lift and the separation point follow cm
    below = lines[at + 1 :]
    first = next((index for index, line in enumerate(below) if line.numbers), len(below))
    rows = np.array(rows_of(below[first:], 1), ndmin=2)
    if rows.shape[1] != 1 + width * len(reynolds):
        raise InputError(
            f"{name}: {len(reynolds)} Reynolds numbers need rows of {1 + width * len(reynolds)} "
            f"numbers, not {rows.shape[1]}."
        )
    curves = [
        curve_from_rows(name, number or None, rows[:, np.r_[0, 1 + width * i : 4 + width * i]])
        for i, number in enumerate(reynolds)
    ]
    return PolarData(curves, airfoil, thickness)


def read_cactus(text: str, name: str) -> PolarData:
    """A block for each Reynolds number. Its dynamic-stall constants are not used."""
    airfoil, thickness, reversed_camber = "", None, False
    blocks: list[tuple[float, list[Line]]] = []
    unknown = []
    for line in split_lines(text, name):
        if line.words[0].upper() in _END_OF_TABLE or is_comment(line.text):
            continue
        key, colon, rest = line.text.partition(":")
        key, value = key.strip(' \t"').lower(), parse_line(rest, line.where)
        if not colon:
            if blocks and (blocks[-1][1] or line.numbers):
                blocks[-1][1].append(line)
        elif key == "title":
            airfoil = rest.strip()
        elif key.startswith("thickness"):
            thickness = value.row(1)[0]
            if not 0 < thickness <= 1:
                raise InputError(f"{line.where}: thickness is a fraction of the chord, up to 1.")
        elif key.startswith("reverse camber"):
            reversed_camber = value.row(1)[0] == 1
        elif key.startswith("reynolds"):
            blocks.append((reynolds_in(line.text) or value.row(1)[0], []))
        elif not key.startswith(_CACTUS_HARMLESS):
            unknown.append(line.text.strip())
    if not blocks:
        raise InputError(f"{name} has no line 'Reynolds Number: …'.")
    curves = []
    for reynolds, lines in blocks:
        rows = np.array(rows_of(lines, 3), ndmin=2)[:, :4]
        signs = [-1, -1, 1, -1][: rows.shape[1]] if reversed_camber else 1
        curves.append(curve_from_rows(name, reynolds, rows * signs))
    if len(blocks) == 2 and rows_of(blocks[0][1], 3) == rows_of(blocks[1][1], 3):
        del curves[1]  # one table, written twice because CACTUS needs two
    notes = ["Its camber was reversed, as the file asks."] if reversed_camber else []
    if unknown:
        notes.append(f"Not used: {'; '.join(unknown)!r:.200}.")
    return PolarData(curves, airfoil, thickness, tuple(notes))


def is_ccblade(text: str) -> bool:
    """Whether a title and two lone numbers stand above rows of three or more."""
    lines = split_lines(text[:2_000], "")[:4]
    counts = [len(line.numbers) for line in lines]
    return any(
        counts[at : at + 2] == [1, 1] and max(counts[at + 2 :][:1], default=0) > 2 for at in (0, 1)
    )


def read_ccblade(text: str, name: str) -> PolarData:
    """CCBlade.jl's file: a title, Re, the Mach number, and rows in degrees or in radians."""
    lines = split_lines(text, name)
    first = 2 if len(lines[2].numbers) > 2 else 3
    reynolds, mach = (line.numbers[0] for line in lines[first - 2 : first])
    rows, notes = np.array(rows_of(lines[first:], 3))[:, :4], []
    if is_in_radians(rows):
        rows[:, 0] = rounded_degrees(np.degrees(rows[:, 0]))
        notes.append("Its angles were taken as radians.")
    if mach:
        notes.append(f"It is for Mach {mach:g}, and is used at every speed.")
    return PolarData(
        [curve_from_rows(name, None if reynolds in (0, 1) else reynolds, rows)], notes=tuple(notes)
    )


def is_turbinesfoam(text: str) -> bool:
    """Whether there are rows of three or more numbers in brackets, as OpenFOAM writes lists."""
    rows = _FOAM_ROW.findall(_FOAM_COMMENT.sub("", text[:100_000]))
    return sum(len(parse_line(row, "").numbers) > 2 for row in rows[:20]) > 1


def read_turbinesfoam(text: str, name: str) -> PolarData:
    """Rows of (alpha cl cd cm), or the lists ReList, clData, cdData and cmData."""
    bare, *named = _FOAM_LIST.split(_FOAM_COMMENT.sub("", text))
    keys = named[::2]
    if len(set(keys)) < len(keys):
        raise InputError(f"{name} holds several airfoils. Keep one in a file.")
    lists = {
        key: _foam_rows(body.partition(";")[0], name)
        for key, body in zip(keys, named[1::2], strict=True)
    }
    if "ReList" in lists:
        return _foam_tables(lists, name)
    rows = lists["data"] if "data" in lists else _foam_rows(bare, name)
    for comment in _FOAM_COMMENT.findall(text.lower().replace("c_", "c")):
        order = re.findall(r"\bc[ldm]\b", comment)
        if "(" in comment and {"cl", "cd"} <= set(order) and len(order) == rows.shape[1] - 1:
            rows = rows[:, [0, *(1 + order.index(c) for c in ("cl", "cd", "cm") if c in order)]]
            break
    return PolarData([curve_from_rows(name, reynolds_in(text), rows[:, :4])])


def _foam_rows(body: str, name: str) -> Floats:
    lines = [parse_line(" ".join(row.split()), name) for row in _FOAM_ROW.findall(body)]
    rest = re.sub(r"\b[A-Za-z]\w*\s+\S+;", "", _FOAM_ROW.sub("", body))  # keys with their values
    stray = [line.text for line in lines if len(line.numbers) < len(line.words)]
    stray += re.findall(r"[^\s()]*[\d.]+[ \t]+[-\d].*", rest)
    if stray or not lines:
        raise InputError(
            f"{name}: expected rows of numbers in brackets, not {''.join(stray[:1])!r:.70}."
        )
    return np.array(rows_of(lines, 1))


def _foam_tables(lists: dict[str, Floats], name: str) -> PolarData:
    reynolds = lists["ReList"].ravel().tolist()
    tables = [lists[key] for key in ("clData", "cdData", "cmData") if key in lists]
    if not {"clData", "cdData"} <= set(lists) or any(
        table.shape[1] != 1 + len(reynolds) or not np.array_equal(table[:, 0], tables[0][:, 0])
        for table in tables
    ):
        raise InputError(
            f"{name}: clData and cdData need the same angles, and a column for each of ReList."
        )
    curves = [
        curve_from_rows(
            name, number, np.column_stack([tables[0][:, 0], *(t[:, at] for t in tables)])
        )
        for at, number in enumerate(reynolds, 1)
    ]
    return PolarData(curves)

"""Files, folders and data frames, each as headings and a stream of chunks of cells."""

import csv
import glob
import io
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.core.units import is_unit
from aero.io import text as texts
from aero.io.formats import Format, identify
from aero.io.layout import STAMP, Layout, Row, is_comment, sniff, split_line, unit_cells
from aero.io.logs import grids
from aero.io.logs.known import LOG_FORMATS, Conventions, LogKind
from aero.io.logs.log_format import FILL_VALUES
from aero.io.text import damaged, decimal_mark, exists, read_bytes, read_head, split_reading, tidy
from aero.io.workbook import find_sheets, is_workbook, sheet_rows

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
_NOT_LOGS = re.compile(r"(readme|licen[sc]e).*|.*\.(md|ya?ml|html?|png|pdf|svg|jpe?g|py)", re.I)

CHUNK_ROWS = 200_000
CHUNK_CHARACTERS = 8_000_000
_FIRST_ROWS = 20
_SIGNATURE_CHARACTERS = 20_000
_HOURS_A_YEAR = 8760
_LEADING_STAMP = re.compile(rf"\[?(?P<stamp>{STAMP})\]?[ \t,;]*(->)?")  # as a serial monitor adds
_LABELLED_VALUE = re.compile(
    r'[\s,;|{]*"?(?P<name>[^\W\d][^:=,;|"\t]{0,40}?)'
    r'(?<![ T]\d\d)(?<! \d)"? *[:=] *'  # but not the hour of "Jan 5 2024 12:00"
    rf'("(?P<text>[^"]*)"|(?P<value>{STAMP}|[^\s,;|}}]+)'
    r"(?P<word> [^\s,;|:=\d]+(?=[\s,;|]|$))?)"
)

Chunks = Iterator[tuple[pd.DataFrame, float]]
"""Columns labelled by their position, and the share of the file that they make up."""


def list_files(logs: Paths) -> list[Path]:
    """Files, the files in folders and the matches of patterns, each once, in natural order."""
    files: list[Path] = []
    for entry in logs if isinstance(logs, Iterable) and not isinstance(logs, str) else [logs]:
        if not isinstance(entry, str | os.PathLike):
            raise InputError(f"Give paths or one data frame, not {entry!r:.40}.")
        path = Path(entry)
        if exists(path) and not path.is_dir():
            files.append(path)
            continue
        if exists(path):
            found = [p for p in path.rglob("*") if f"{os.sep}." not in f"/{p.relative_to(path)}"]
        else:
            found = [Path(match) for match in glob.glob(str(path).replace("\0", ""))]
        found = [file for file in found if file.is_file() and not _NOT_LOGS.fullmatch(file.name)]
        if not found:
            raise InputError(
                f"{path}: no {'logs in this folder' if exists(path) else 'such file'}."
            )
        files += sorted(found, key=lambda p: re.sub(r"\d+", lambda n: n[0].zfill(20), str(p)))
    if not files:
        raise InputError("Give at least one log file.")
    return [*{file.resolve(): file for file in files}.values()]


@dataclass(frozen=True)
class Source:
    name: str
    headings: tuple[str, ...]
    size: int
    chunks: Callable[[list[int], list[int]], Chunks]
    """Takes the positions of the wanted columns, and of those among them that hold text."""
    decimal: str | None = None
    """None where numbers are stored as such, and any text among them must show its own mark."""
    first_rows: Sequence[Sequence[str]] = ()
    """A few rows as text, where they are at hand."""
    gathered: bool = False
    """Whether it is a table that the reader has made of channels that were logged apart."""
    title: str = ""
    """The text above and below the rows, without the headings."""
    known: LogKind | None = None
    notes: Sequence[str] = ()

    @property
    def conventions(self) -> Conventions:
        return self.known.read if self.known else Conventions(is_logger=True)

    @property
    def remarks(self) -> str:
        """What may give a unit that the headings lack: the title, and any column of units."""
        return "\n".join([self.title, *unit_cells(self.headings, self.first_rows)])

    @property
    def starts_full(self) -> bool:
        """Whether the first rows are known to have something in every cell."""
        return bool(self.first_rows) and all(
            len(row) >= len(self.headings) and texts.MISSING.isdisjoint(map(str.lower, row))
            for row in self.first_rows
        )

    def as_known(self, known: LogKind | None) -> "Source":
        """With the units that its format implies. Where none is given, the headings may show it."""
        if not (known := known or _identify(",".join(self.headings))):
            return self
        return replace(self, known=known, headings=tuple(map(known.read.completed, self.headings)))


def _identify(head: str, name: object = "") -> LogKind | None:
    known = identify(LOG_FORMATS, head[:_SIGNATURE_CHARACTERS])
    if known and known.read.refusal:
        raise InputError(f"{name} is a file of {known.name}: {known.read.refusal}")
    return known


class Opener:
    """Opens files, and spares the search for a layout where a header is the one before."""

    def __init__(self, numbered: bool = False, point: grids.Point | None = None) -> None:
        """With `numbered`, the user names columns by number, so a file needs no header."""
        self._numbered, self._point = numbered, point
        self._last: tuple[list[str], Layout, LogKind | None] | None = None
        self._elapsed = 0.0

    def __call__(self, path: Path) -> Source:
        magic = read_bytes(path, head=4)
        size = path.stat().st_size
        if not magic:
            raise InputError(f"{path} is empty.")
        if magic in grids.NETCDF_MARKS:
            frame, notes = grids.read_netcdf(path, self._point)
            known = Format("NetCDF", "", Conventions())
            return replace(from_frame(frame), name=str(path), known=known, notes=notes)
        read = _parquet if magic == b"PAR1" else _workbook if is_workbook(path) else self._text
        return at_point(read(path, size), self._point)

    def _text(self, path: Path, size: int) -> Source:
        head, data = read_head(path), read_bytes(path, head=texts.HEAD_BYTES)
        encoding = texts.detect_encoding(data)
        if _has_labelled_values(head):
            return _labelled(path, size, encoding, head)
        layout, known = self._layout(path, head)
        lines = head.split("\n")
        rows = _first_rows(head, layout)
        title = [
            line
            for index, line in enumerate(lines[: layout.skip + _FIRST_ROWS])
            if index not in layout.header_lines and (index < layout.skip or is_comment(line))
        ]
        with open(path, "rb") as file:
            file.seek(max(size - 2000, 0) // 4 * 4)
            tail = texts.decode(file.read().replace(b"\0", b""), str(path)).split("\n")[1:]
        title += [line for line in tail if line not in title and _is_prose(line, layout)]
        chunks = partial(_text_chunks, path, size, encoding, layout)
        source = Source(str(path), layout.headings, size, chunks, layout.decimal, rows)
        source = replace(source, title="\n".join(title)).as_known(known)
        return self._clocked(source, head) if source.conventions.whole_year else source

    def _layout(self, path: Path, head: str) -> tuple[Layout, LogKind | None]:
        if self._last is not None:
            header, layout, known = self._last
            cells = (cell for row in _first_rows(head, layout) for cell in row)
            is_same = head.split("\n", layout.skip)[: layout.skip] == header
            if header and is_same and decimal_mark(cells) == layout.decimal:
                return layout, known
        known = _identify(head, path)
        if known and self._numbered and not known.read.rows:
            known = None
        layout = sniff(head, str(path), known.read.layout if known else None)
        if layout.decimal == "." and layout.delimiter != "," and "," in head:
            # An outage may fill all the lines that were sampled, so look further for a fraction.
            every = head.replace("\n", layout.delimiter or " ").split(layout.delimiter)
            layout = layout._replace(decimal=decimal_mark(every[:20_000]) or ".")
        rows, width = _first_rows(head, layout), len(layout.headings)
        if not width and self._numbered:
            numbers = range(1, max(map(len, rows), default=0) + 1)
            return layout._replace(headings=tuple(f"#{number}" for number in numbers)), None
        if not width:
            raise InputError(
                f"{path} has no header row. Add one that names each column, or give their "
                "numbers, as in --column time=#1 --column wind_speed=#2."
            )
        is_fixed = known and known.read.names
        if 2 * sum(len(row) > width for row in rows) > len(rows) and not is_fixed:
            raise InputError(
                f"{path} has more cells in a row than its {width} headings. Give each "
                "column a heading. Decimal commas need semicolons between cells, and a date and "
                "time that a space parts need commas, semicolons or tabs."
            )
        self._last = head.split("\n", layout.skip)[: layout.skip], layout, known
        return layout, known

    def _clocked(self, source: Source, head: str) -> Source:
        """With a last column of time. Such years follow each other without dates."""
        count = sum(len(cells) for cells, _ in source.chunks([0], [0]))
        stated = re.search(str(source.known and source.known.signature), head, re.I | re.M)
        per_hour = (stated.groupdict() if stated else {}).get("per_hour")
        step = 3600 / int(per_hour or max(round(count / _HOURS_A_YEAR), 1))
        start, self._elapsed = self._elapsed, self._elapsed + count * step
        last = len(source.headings)

        def chunks(wanted: list[int], textual: list[int]) -> Chunks:
            done = 0
            for cells, share in source.chunks([at for at in wanted if at != last] or [0], textual):
                cells[last] = start + step * np.arange(done, done := done + len(cells))
                yield cells, share

        return replace(
            source, headings=(*source.headings, "time [s]"), chunks=chunks, first_rows=()
        )


def at_point(source: Source, point: grids.Point | None) -> Source:
    """The rows of the place nearest to `point`, if one is given."""
    if point is None:
        return source
    at = [source.headings.index(name) for name in grids.coordinates(source.headings)]
    if not at:
        raise InputError(f"{source.name} has no latitude and longitude, so leave out --point.")
    places = pd.concat(cells.drop_duplicates() for cells, _ in source.chunks(sorted(at), []))
    north, east = (to_numbers(places[position], source.decimal) for position in at)
    chosen, note = grids.nearest(source.name, north, east, point)

    def chunks(wanted: list[int], textual: list[int]) -> Chunks:
        for cells, share in source.chunks(sorted({*wanted, *at}), textual):
            here = [to_numbers(cells[position], source.decimal) for position in at]
            yield cells.loc[(here[0] == north[chosen][0]) & (here[1] == east[chosen][0])], share

    return replace(source, chunks=chunks, notes=[note])


def _first_rows(head: str, layout: Layout) -> list[Row]:
    lines = head.split("\n", layout.skip + _FIRST_ROWS)[layout.skip :][:_FIRST_ROWS]
    return [row for line in lines if (row := split_line(line, layout.delimiter))]


def _is_prose(line: str, layout: Layout) -> bool:
    """Whether a line near the end of a file is a footnote."""
    cells = [] if re.match(r'[ "]*\d', line) else split_line(line, layout.delimiter)
    is_header = len(cells) == len(layout.headings) > 1 and layout.headings[0].startswith(cells[0])
    return bool(cells) and not (is_header or any(map(texts.is_reading, cells)))


def _text_chunks(
    path: Path, size: int, encoding: str, layout: Layout, wanted: list[int], textual: list[int]
) -> Chunks:
    delimiter = layout.delimiter or " "
    header = delimiter.join(map(str, range(len(layout.headings)))) + "\n"
    # Stamps are wanted as they are; pandas would turn them into its own strings and back.
    sample = _first_rows(read_head(path), layout)[-1:] if size > CHUNK_CHARACTERS / 8 else []
    stamps = [position for row in sample for position, cell in enumerate(row) if ":" in cell]
    read = partial(
        pd.read_csv,
        sep=layout.delimiter or r"\s+",
        decimal=layout.decimal,
        usecols=wanted,
        dtype={str(position): object for position in (*textual, *stamps)},
        index_col=False,
        skipinitialspace=True,
        low_memory=False,
    )
    with damaged(path, "text file"), open(path, encoding=encoding, errors="replace") as file:
        for _ in range(layout.skip):
            file.readline(CHUNK_CHARACTERS)
        done = 0
        while block := file.read(CHUNK_CHARACTERS):
            block += file.readline(CHUNK_CHARACTERS)
            data = (header + (block.rstrip("\x1a\0") if block.isascii() else tidy(block))).encode()
            data = data.replace(b"\0", b"?")  # or the parser would read 1\0\0 as 1
            # A line cut off within quotes would swallow those after it.
            quoting = csv.QUOTE_NONE if data.count(b'"') % 2 else csv.QUOTE_MINIMAL
            frame = read(io.BytesIO(data), quoting=quoting)
            position = os.lseek(file.fileno(), 0, os.SEEK_CUR)
            yield frame.set_axis(sorted(wanted), axis=1), (position - done) / size
            done = position


def _labelled_values(line: str) -> dict[str, str]:
    """Headings and cells from a line such as "12:00:01 -> Wind: 5.2 m/s, RPM=100", or of JSON."""
    cells, at = {}, 0
    if stamp := _LEADING_STAMP.match(line):
        cells["timestamp"], at = stamp["stamp"], stamp.end()
    while pair := _LABELLED_VALUE.match(line, at):
        value, at = pair["value"] or pair["text"], pair.end()
        if pair["word"] and is_unit(pair["word"]):
            value += pair["word"]
        elif pair["word"]:  # it begins the next name
            at = pair.start("word")
        number, unit = split_reading(value)
        cells[f"{pair['name'].strip()} [{unit}]" if unit else pair["name"].strip()] = number
    return cells


def _has_labelled_values(head: str) -> bool:
    lines = [line for line in head.rsplit("\n", _FIRST_ROWS)[-_FIRST_ROWS:] if line.strip()]
    labelled = [any(map(texts.is_number, _labelled_values(line[:1000]).values())) for line in lines]
    return sum(labelled) > 0.8 * len(lines) and labelled[-1]


def _labelled(path: Path, size: int, encoding: str, head: str) -> Source:
    """A serial monitor's or a message broker's log, in which each value carries its name."""
    names = (name for line in head.split("\n") for name in _labelled_values(line))
    headings = tuple(name for name, lines in Counter(names).items() if lines > 1)

    def chunks(wanted: list[int], textual: list[int]) -> Chunks:
        with damaged(path, "text file"), open(path, encoding=encoding, errors="replace") as file:
            while lines := file.readlines(CHUNK_CHARACTERS):
                rows = [_labelled_values(tidy(line).strip()) for line in lines]
                cells = {at: [row.get(headings[at]) for row in rows] for at in wanted}
                yield pd.DataFrame(cells, dtype=object), min(sum(map(len, lines)) / size, 1.0)

    return Source(str(path), headings, size, chunks, ".")


def _parquet(path: Path, size: int) -> Source:
    parquet = texts.needed("pyarrow.parquet", path, "parquet")
    with damaged(path, "Parquet file"):
        names = parquet.read_schema(path).names

    def chunks(wanted: list[int], textual: list[int]) -> Chunks:
        with damaged(path, "Parquet file"), parquet.ParquetFile(path, pre_buffer=False) as file:
            for batch in file.iter_batches(CHUNK_ROWS, columns=[names[i] for i in wanted]):
                cells = {i: batch.column(names[i]).to_pandas() for i in wanted}
                yield pd.DataFrame(cells), batch.num_rows / file.metadata.num_rows

    headings = ("time" if name == "__index_level_0__" else name for name in names)
    has_time = any("time" in name.lower() or "date" in name.lower() for name in names)
    return Source(str(path), tuple(names if has_time else headings), size, chunks).as_known(None)


def _workbook(path: Path, size: int) -> Source:
    """The first sheet with a table, and those that go on under the same headings."""
    sheets = {sheet.title: sheet for sheet in find_sheets(path)}
    _, layout, head = first = next(iter(sheets.values()))
    known = _identify("\n".join(map(",".join, head)), path)
    if known and (own := known.read.layout(head)):
        layout, sheets = own, {first.title: first._replace(layout=own)}
    if not layout.headings:
        raise InputError(f"{path} has no sheet with headings above rows of numbers.")

    def chunks(wanted: list[int], textual: list[int]) -> Chunks:
        for title, rows in sheet_rows(path):
            body = islice(rows, sheets[title].layout.skip, None) if title in sheets else ()
            picked = ([row[at] if at < len(row) else None for at in wanted] for row in body)
            while block := [*islice(picked, CHUNK_ROWS)]:
                yield pd.DataFrame(block, columns=wanted).dropna(how="all"), 0.0
        yield pd.DataFrame(columns=wanted), 1.0

    above = [row for at, row in enumerate(head[: layout.skip]) if at not in layout.header_lines]
    rows, title = head[layout.skip :][:_FIRST_ROWS], "\n".join(map(" ".join, above))
    return Source(str(path), layout.headings, size, chunks, None, rows, title=title).as_known(known)


def from_frame(frame: pd.DataFrame) -> Source:
    if isinstance(frame.index, pd.DatetimeIndex | pd.TimedeltaIndex) and not frame.index.name:
        frame = frame.rename_axis("time")
    named = any(name is not None and name not in frame.columns for name in frame.index.names)
    table = frame.reset_index(allow_duplicates=True) if named else frame

    def chunks(wanted: list[int], textual: list[int]) -> Chunks:
        for start in range(0, len(table), CHUNK_ROWS):
            part = table.iloc[start : start + CHUNK_ROWS, wanted]
            yield part.set_axis(wanted, axis=1), len(part) / len(table)

    headings = tuple(map(str, table.columns))
    first = table.iloc[:_FIRST_ROWS].astype(object).itertuples(index=False, name=None)
    rows = [["" if cell is pd.NA else str(cell) for cell in row] for row in first]
    return Source("the data frame", headings, len(table), chunks, None, rows).as_known(None)


def to_numbers(cells: "pd.Series[Any]", decimal: str | None) -> Floats:
    """NaN for each cell that holds no bare number."""
    if cells.dtype.kind in "iuf":
        return cells.to_numpy(np.float64, na_value=np.nan, copy=True)
    return _parsed(cells, decimal, texts.parse_number, keep_floats=True)


def own_units(cells: "pd.Series[Any]", decimal: str | None, kind: str) -> Floats:
    """In SI, the cells that are written as "1.2 kW" or "Calm". Others are NaN."""

    def parse(cell: str, mark: str) -> float | None:
        is_fill = texts.parse_number(split_reading(cell)[0], mark) in FILL_VALUES
        return None if is_fill else texts.parse_reading(cell, kind, mark)

    return _parsed(cells, decimal, parse, keep_floats=False)


def has_own_units(cells: "pd.Series[Any]") -> bool:
    """Whether any cell is written with its unit."""
    written = () if cells.dtype.kind in "iufMm" else cells.iloc[:10_000].dropna().unique()
    return any(split_reading(str(cell))[1] for cell in written)


def _parsed(
    cells: Any, decimal: str | None, parse: Callable[[str, str], float | None], keep_floats: bool
) -> Floats:
    codes, distinct = pd.factorize(
        cells.map(lambda c: float(c) if isinstance(c, float) else str(c))
    )
    words = [tidy(cell).strip(' "') if isinstance(cell, str) else "" for cell in distinct]
    if (mark := decimal or decimal_mark(words)) is None:
        raise InputError(
            "Numbers are stored as text, and a comma as in 1,234 may mark decimals or thousands. "
            "Convert them to numbers."
        )
    numbers = [
        cell if keep_floats and not isinstance(cell, str) else parse(word, mark)
        for cell, word in zip(distinct, words, strict=True)
    ]
    return np.array([*numbers, None], np.float64)[codes]

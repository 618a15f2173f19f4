"""The grammar of a plain table: its delimiter, its decimal mark, and which rows are its header."""

import csv
import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise, takewhile
from statistics import median_high
from typing import NamedTuple

from aero.core.errors import InputError
from aero.core.units import find_unit, is_unit
from aero.io.headings import parse_heading
from aero.io.text import decimal_mark, is_number, is_reading, split_reading

Row = list[str]
SAMPLE_LINES = 400
STAMP = r"(\d{1,4}[-/. ]\w{1,3}[-/. ]\d{1,4}[T ]+)?\d\d?:\d\d[\d:.+-]*( ?[AP]M|Z)?"
_DATE = r"\d{4}([-/.]\d\d?){2}|\d\d?[-/.](\d\d?|[A-Za-z]{3})[-/.](\d\d){1,2}"

_DELIMITERS = ("\t", ";", "|", ",", None)  # the first wins a tie
_TITLE_ROWS = 6
_LONGEST_LINE = 100_000
# For finding the header a stamp counts as a number, or a row without readings would pass for one.
_STAMP_CELL = re.compile(rf'(?<![^,;\t|"])({STAMP}|{_DATE})(?="?([,;\t|]|$))')
_COMMENT = re.compile(r"\s*(#(?![A-Z/0]+([!?,;\t]|$)|N/A)|!|%|//)+")  # but #N/A is a cell
_LIKE_A_UNIT = re.compile(
    r"[\[(].*[\])]|[x×*] ?1.*|10\^.*|°.?|deg\w*|rad\w*|.*/s|k?n.?m|k?n|kg/m.*"
    r"|utc|(yyyy|dd|mm|hh)[-/.:].*",
    re.IGNORECASE,
)
_MOST_LINES_IN_CELL = 10
_OPEN_QUOTE = re.compile(r'(^|[,;\t|]) *"[^"]+$')

_TIMES = r"[x×*·⋅]"
_POWER = r"10(?:\^-?\d|\*\*-?\d|[⁻²³⁴⁵⁶]+|0*)|1[eE][-+]?\d+"
_SPACED_CELL = re.compile(  # quoted, or a word with any scale factor and any unit in brackets
    rf'"[^"]*"|(?:(?:{_POWER}) (?:{_TIMES} )?(?=[Cc]_?[DdLlMmPpTtQq]\b))?[^\s"]+'
    rf"(?:(?<=[A-Za-z]) (?:{_TIMES}|/) ?(?:{_POWER})(?!\S))?(?: +[\[(][^\[\]()]*[\])])?"
)
_PHRASE = re.compile(  # names of several words, which a single space does not part
    r"(tip.speed ratio|angle of attack|(wind|rotor|rotational|flow|water|tip) (speed|velocity)"
    r"|\S+ (coefficient|coeff?\.?|number|no\.|intensity)|(pitch|twist) angle|air density"
    r"|(electric|electrical|active|shaft|output) power)$",
    re.IGNORECASE,
)


class Layout(NamedTuple):
    """What must be known of a table to read its rows."""

    headings: tuple[str, ...]
    """As written, with the unit from a row of units added in brackets. Empty if there are none."""
    skip: int
    """The lines before the data, empty ones included."""
    header_lines: tuple[int, ...] = ()
    """The line of the names and any line of units, from 0."""
    delimiter: str | None = "\t"
    """None for runs of spaces."""
    decimal: str = "."


def sniff(
    text: str, name: str, known: Callable[[list[Row]], Layout | None] | None = None
) -> Layout:
    """Find the layout of a table from its first lines.

    Args:
        text: The table, or just the head of a long one.
        name: The file's name, for messages.
        known: Gives the header of a known format, from the rows.
    """
    lines = [line[:_LONGEST_LINE] for line in text.split("\n", SAMPLE_LINES)[:SAMPLE_LINES]]
    lines = join_quoted(lines)
    comments = [is_comment(line) for line in lines]
    bare = [_STAMP_CELL.sub("0", uncommented(line)) for line in lines]
    candidates = []
    for delimiter in _DELIMITERS:
        rows = [split_line(line, delimiter) for line in bare]
        layout = (own := known and known(rows)) or _find_header(rows, comments)
        body = [rows[index] for index in range(layout.skip, len(rows)) if not comments[index]]
        numbers = sum(is_reading(cell) and cell[-1] != "," for row in body for cell in row)
        fitting = sum(0 < len(row) <= len(layout.headings) for row in body)
        score = bool(own), numbers > 0, 2 * fitting > sum(map(bool, body)), numbers
        candidates.append((score, layout._replace(delimiter=delimiter), body))
    score, layout, body = max(candidates, key=lambda found: found[0])
    if not score[1]:
        raise InputError(f"{name} has no rows of numbers in its first {SAMPLE_LINES} lines.")
    cells = (cell for row in body for cell in row)
    return layout._replace(decimal=proven_mark(cells, name, layout.delimiter))


def sheet_layout(rows: Sequence[Row]) -> Layout:
    """The layout of a table whose cells are parted already, as a spreadsheet's are."""
    masked = [["0" if _STAMP_CELL.fullmatch(cell) else cell for cell in row] for row in rows]
    return _find_header(masked, [False] * len(rows))


def proven_mark(cells: Iterable[str], name: str, delimiter: str | None = None) -> str:
    """Like `decimal_mark`, but cells that leave it in doubt are an error."""
    if decimal := decimal_mark(cells, "," if delimiter == ";" else None):
        return decimal
    raise InputError(
        f"{name}: cannot tell whether a comma as in 1,234 marks decimals or thousands. "
        "Save the file with decimal points and no thousands separator."
    )


def unit_cells(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """What any column of units says, as in "wind unit: knots"."""
    at = [i for i, text in enumerate(headings) if re.search(r"(?<![a-z])units?$", text, re.I)]
    return [f"{headings[i]}: {row[i]}" for i in at for row in rows if i < len(row)]


def is_comment(line: str) -> bool:
    """Whether the line starts with #, !, % or //."""
    return bool(_COMMENT.match(line))


def uncommented(line: str) -> str:
    """The line with spaces in place of its comment mark, so that its words stay where they are."""
    mark = _COMMENT.match(line)
    return " " * mark.end() + line[mark.end() :] if mark else line


def join_quoted(lines: Sequence[str]) -> list[str]:
    """The lines with each quoted cell on one. Empty lines fill in, so that numbering holds."""
    joined = list(lines)
    for index, line in enumerate(joined):
        if line.count('"') % 2 and _OPEN_QUOTE.search(line) and not is_comment(line):
            ahead = joined[index + 1 : index + _MOST_LINES_IN_CELL]
            if re.match(r'([^"]|"")*" *([,;\t|]|$)', "\n".join(ahead), re.MULTILINE):
                joined[index : index + 2] = "", f"{line} {ahead[0]}"
    return joined


def split_line(line: str, delimiter: str | None) -> Row:
    """The cells of one line, trimmed, without the empty ones at its end."""
    if _is_rule(line):
        return []
    if delimiter is None:
        is_units = line.lstrip()[:1] in ("[", "(")
        is_plain = not line.strip("0123456789.,-+ \t")
        cells = line.split() if is_units or is_plain else [word.text for word in _words(line)]
    elif '"' in line and len(line) <= _LONGEST_LINE:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    return trimmed(cells)


def trimmed(cells: Sequence[str]) -> Row:
    """The cells without spaces around them, and without the empty ones at the end."""
    row = [cell.strip() for cell in cells]
    while row and not row[-1]:
        row.pop()
    return row


def plain_row(row: Row) -> Row:
    """The row without letter case and spaces, to know a header when it comes again."""
    return ["".join(cell.lower().split()) for cell in row]


def _find_header(rows: Sequence[Row], comments: Sequence[bool]) -> Layout:
    """The header is the last row of words above the data, or the last two if one holds units."""
    filled = [index for index, row in enumerate(rows) if row]
    # "10 m" may head a column, unless the cells below carry units too.
    later = (cell for i in filled[len(filled) // 2 :][:20] for cell in rows[i][:1] + rows[i][-1:])
    is_value = is_reading if any(is_reading(c) != is_number(c) for c in later) else is_number
    values = [sum(map(is_value, row)) for row in rows]
    counts = [0 if hidden else count for count, hidden in zip(values, comments, strict=True)]
    numeric = [count for count in counts if count]
    usual = median_high(numeric[len(numeric) // 2 :] or [1])

    def is_label(index: int, least_words: int) -> bool:
        return not values[index] and sum(map(_is_word, rows[index])) >= least_words

    labels: list[int] = []
    for place, index in enumerate(filled):
        if is_label(index, (usual + 1) // 2):
            labels.append(index)
        elif 2 * counts[index] > usual:
            # A title such as "Re, 100000, Ncrit, 9" has numbers too, but a header comes soon.
            seen = [plain_row(rows[label]) for label in labels[-2:]]
            if not any(
                is_label(i, usual) and not comments[i] and plain_row(rows[i]) not in seen
                for i, j in pairwise(filled[place + 1 : place + _TITLE_ROWS])
                if counts[j]
            ):
                break
    labels = [index for index in labels if len(rows[index]) >= usual] or labels
    labels = [index for index in labels if not comments[index]] or labels
    if not labels:
        first = next((index for index, count in enumerate(counts) if count >= usual), 0)
        above = rows[first - 1] if first else []  # as in "speed, 0, 30, 60"
        is_header = (
            len(above) == usual > 3 and counts[first - 1] == usual - 1 and _is_word(above[0])
        )
        return Layout(tuple(above), first, (first - 1,)) if is_header else Layout((), first)
    lines, last = labels[-1:], labels[-1]
    below = rows[last + 1] if last + 1 < len(rows) else []
    if len(labels) > 1 and _holds_units(rows[last], rows[labels[-2]]):
        lines = labels[-2:]
    elif _holds_units(below, below) and not values[last + 1]:
        lines.append(last + 1)
    return Layout(with_units(*(rows[index] for index in lines)), lines[-1] + 1, tuple(lines))


def _is_rule(line: str) -> bool:
    return not line.strip("-=_+|: \t") and any(mark * 3 in line for mark in "-=_")


def _is_word(cell: str) -> bool:
    return any(letter.isalpha() for letter in cell) and cell.lower() not in ("nan", "na", "n/a")


def _holds_units(row: Row, names: Row) -> bool:
    """Whether most cells are units; or one is a speed's, with a name above each cell."""
    units = [is_unit(cell) or bool(_LIKE_A_UNIT.fullmatch(cell)) for cell in row if cell]
    if row is not names and len(row) == len(names) > 3 and any(find_unit(c, "speed") for c in row):
        return True
    return len(names) >= len(row) and 2 * sum(units) > len(units)


def with_units(names: Sequence[str] = (), units: Sequence[str] = ()) -> tuple[str, ...]:
    """Headings, from a row of names and a row of units."""
    bare = [unit.strip("[]() ") for unit in units] + [""] * len(names)
    return tuple(
        f"{name} [{unit}]" if unit and not parse_heading(name).bracketed else name
        for name, unit in zip(names, bare, strict=False)
    )


class _Words(NamedTuple):
    """Text, and where in its line it stands."""

    text: str
    start: int
    end: int


def spaced_headings(header: Sequence[str], body: Sequence[str]) -> tuple[str, ...] | None:
    """One heading for each column of a table that only spaces divide.

    Args:
        header: The line of names, which may hold spaces themselves, and any line of units.
        body: The first lines of data.

    Returns:
        The headings, or None if it cannot be told which words belong to which column.
    """
    rows = [_words(line) for line in body]
    width = median_high(map(len, rows))
    columns = [
        _Words("", min(cell.start for cell in cells), max(cell.end for cell in cells))
        for cells in zip(*(row for row in rows if len(row) == width), strict=True)
    ]
    is_aligned = all(left.end < right.start for left, right in pairwise(columns)) and any(
        "  " in line.strip() for line in body
    )
    line = uncommented(header[0])
    names = _names(line, width, max(map(len, rows)), columns if is_aligned else [])
    if names is None or len(header) == 1:
        return None if names is None else tuple(names)
    unit_line = uncommented(header[1])
    units = split_line(unit_line, None)
    if len(units) == len(names):
        return with_units(names, units)
    if not is_aligned:
        return None
    placed = _placed(_words(unit_line, re.compile(r"\S+")), columns)
    return with_units(names, [" ".join(word.text for word in words) for words in placed])


def _names(line: str, width: int, widest: int, columns: list[_Words]) -> Row | None:
    """The first way of grouping the words that gives each column a name."""
    words = _words(line)
    phrases = _phrases(words)
    wide_apart = re.split(r"\s{2,}|\t", line.strip())
    if len(wide_apart) == width and all(name == name.strip("/|,; ") for name in wide_apart):
        return [name.strip('"') for name in wide_apart]
    if len(punctuated := trimmed(re.split("[|,;]", line.strip(" |")))) == width:
        return punctuated
    if "/" in phrases:
        names = [name.strip() for name in " ".join(phrases).split(" / ")]
        spans_the_rest = bool(re.search(r"[\s_.-]", parse_heading(names[-1]).label))
        if spans_the_rest and not _PHRASE.match(names[-1]):
            return names + [""] * (widest - len(names))
        return names if len(names) <= widest else None
    for names in ([word.text for word in words], wide_apart, phrases, line.strip().split("/")):
        if len(names) in (width, widest):
            return [name.strip() for name in names]
    if len(words) < width:
        return [word.text for word in words]
    if not columns:
        return None
    # Headings that stand clear to the right of the last column have no cells under them.
    for left, right in pairwise(words):
        if right.start > max(left.end + 1, columns[-1].end):
            words = words[: words.index(right)]
            break
    placed = _placed(words, columns)
    if all(group and all(b.start - a.end == 1 for a, b in pairwise(group)) for group in placed):
        return [" ".join(word.text for word in group) for group in placed]
    return None


def _words(line: str, cell: re.Pattern[str] = _SPACED_CELL) -> list[_Words]:
    words = [_Words(match[0].strip('"'), *match.span()) for match in cell.finditer(line)]
    pairs = zip(words[::2], words[1::2], strict=False)
    joined = (_Words(f"{a.text} {b.text}", a.start, b.end) for a, b in pairs)
    readings = [*takewhile(lambda word: split_reading(word.text)[1], joined)]  # 4.5 mph  17 W
    return readings if len(words) == 2 * len(readings) > 2 else words


def _phrases(words: list[_Words]) -> Row:
    """The words, with well-known names joined, and each unit joined to its name."""
    phrases: Row = []
    for word in words:
        is_own_unit = is_unit(word.text) and word.text.lower() != "rpm"
        if phrases[-1:] == ["/"] and len(phrases) > 1 and is_own_unit:
            phrases[-2:] = [f"{phrases[-2]} [{word.text}]"]
        elif phrases and is_own_unit and len(word.text) > 2:
            phrases[-1] += f" [{word.text}]"
        else:
            phrases.append(word.text)
        for count in (3, 2):
            joined = " ".join(phrases[-count:])
            if len(phrases) >= count and _PHRASE.match(parse_heading(joined).label):
                phrases[-count:] = [joined]
    return phrases


def _placed(words: list[_Words], columns: list[_Words]) -> list[list[_Words]]:
    """For each column, the words that end or start with it, or else stand nearest to it."""
    ends, starts = [column.end for column in columns], [column.start for column in columns]
    is_flush_right = set(ends) <= {word.end for word in words}
    is_flush_left = set(starts) <= {word.start for word in words}
    placed: list[list[_Words]] = [[] for _ in columns]
    for word in words:
        overlap = [min(word.end, c.end) - max(word.start, c.start) for c in columns]
        if is_flush_right and word.end <= ends[-1]:
            index = bisect_left(ends, word.end)
        elif is_flush_left and word.start >= starts[0]:
            index = bisect_right(starts, word.start) - 1
        else:
            index = overlap.index(max(overlap))
        placed[index].append(word)
    return placed

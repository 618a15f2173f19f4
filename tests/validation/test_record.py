"""The whole scoreboard against its record and its page. `docs.tools.validation` mends both."""

import re
from pathlib import Path

import pytest
import yaml

from aero.validation import validate
from docs.tools import validation as page
from validation import record
from validation.fingerprint import changed, fingerprint

FOLDER = record.RECORD.parent
FITS = sorted({*FOLDER.glob("*.json"), *FOLDER.glob("fitted/*")} - {record.RECORD, record.SLOW})
NUMBER = re.compile(r"([-+]?\d+(?:\.\d+)?)")


@pytest.fixture(scope="module")
def board(data):
    return validate(data=data)


def same_within_rounding(one, other):
    """The same words and whole numbers; a decimal may differ by a unit of its last digit or 1 %."""
    ones, others = NUMBER.split(one), NUMBER.split(other)
    return ones[::2] == others[::2] and all(
        float(a) == pytest.approx(float(b), rel=0.01, abs=1.01 * unit_of_last_digit(a))
        for a, b in zip(ones[1::2], others[1::2], strict=True)
    )


def unit_of_last_digit(number):
    return 10.0 ** -len(number.partition(".")[2]) if "." in number else 0


def test_rounding_is_told_from_change():
    assert same_within_rounding("| 0.031 | +0.000 | met", "| 0.032 | -0.001 | met")
    assert not same_within_rounding("| 0.031 | met", "| 0.034 | met")
    assert not same_within_rounding("| 0.031 | met", "| 0.031 | missed")
    assert not same_within_rounding("40 of 50", "41 of 50")


def test_no_case_is_skipped(board):
    assert {row.case: row.reason for row in board.rows if row.status == "skipped"} == {}


def test_no_error_has_grown(board):
    assert record.regressions(board, record.RECORD) == []


def test_every_slow_case_was_recorded_with_todays_models():
    assert record.stale_slow() == [], "Run `python -m docs.tools.validation --slow`."


@pytest.mark.parametrize("path", FITS, ids=lambda path: path.name)
def test_every_stored_fit_was_made_with_todays_models(path, data):
    stored = yaml.safe_load(path.read_text("utf-8"))["fingerprint"]
    assert stored
    assert changed(stored) == [], "Run the script that writes this file."


def test_a_fingerprint_tells_a_changed_model():
    today = fingerprint("dmst", "bem")
    assert changed(today) == []
    assert changed(today | {"bem": [1.01 * answer for answer in today["bem"]]}) == ["bem"]


def test_every_miss_has_a_cause(board):
    assert [(r.case, r.key) for r in board.rows if r.status == "missed" and not r.reason] == []


def test_the_page_is_current(board, data):
    for name, text in page.pages(board, data).items():
        written = (Path(__file__).parents[2] / "docs" / name).read_text("utf-8").splitlines()
        assert len(written) == len(text.splitlines())
        pairs = zip(written, text.splitlines(), strict=True)
        assert [pair for pair in pairs if not same_within_rounding(*pair)] == []

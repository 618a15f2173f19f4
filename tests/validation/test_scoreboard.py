import math
from importlib import import_module

import numpy as np
import pytest

import aero
from aero.validation import Scoreboard, validate
from aero.validation.case import (
    CaseDefinition,
    Findings,
    Run,
    Source,
    Target,
    Unavailable,
    Value,
    rms,
    topics,
)
from aero.validation.curve import peak
from aero.validation.report import tally
from aero.validation.scoreboard import judge, select
from validation.record import regressions, write_record


def scored(value, **row):
    rows = {"x": {"quantity": "X", "cause": "a cause", **row}}
    case = CaseDefinition(title="", source="", compute="", rows=rows)
    findings = value if isinstance(value, Unavailable) else Findings({"x": value})
    return Scoreboard((judge("topic", "case", case, Source(credit=""), findings),))


@pytest.mark.parametrize(
    ("target", "reference", "inside", "outside"),
    [
        ({"within": 0.5}, 2, [1.5, 2.5], [1.49, 2.51]),
        ({"relative": 0.25}, -4, [-5, -3], [-5.1, -2.9]),
        ({"factor": 2}, 10, [5, 20], [4.9, 20.1, -10]),
        ({"at_most": 0.03}, 0, [0, 0.03], [0.031, math.inf]),
        ({"above": 0, "below": 1.5}, None, [0.1, 1.4], [0, 1.5]),
        ({"within": 1, "at_least": 2}, 2, [2, 3], [1.9, 3.1]),
    ],
)
def test_targets(target, reference, inside, outside):
    assert all(Target(**target).is_met(value, reference) for value in inside)
    assert not any(Target(**target).is_met(value, reference) for value in [*outside, math.nan])


@pytest.mark.parametrize(
    ("value", "row", "status", "error", "reason"),
    [
        (1.1, {"reference": 1, "target": {"within": 0.2}}, "met", 0.1, ""),
        (Value(1.0, 3.0), {"target": {"within": 0.2}}, "missed", -2, "a cause"),
        (5, {"target": {"at_most": 4}}, "missed", 1, "a cause"),
        (5, {"reference": 4}, "reported", 1, ""),
        (math.nan, {"target": {"at_most": 4}}, "missed", math.nan, "the model gave no result"),
        (Unavailable("no data"), {"target": {"at_most": 4}}, "skipped", math.nan, "no data"),
    ],
)
def test_rows_are_judged(value, row, status, error, reason):
    (found,) = scored(value, **row).rows
    assert (found.status, found.reason) == (status, reason)
    assert found.error == pytest.approx(error, nan_ok=True)


@pytest.mark.parametrize(
    ("now", "fault"),
    [(1.1, ""), (0.95, ""), (1.15, "error of 0.15"), (0.85, "error of -0.15"), (1.3, "now missed")],
)
def test_a_growing_error_is_a_regression(now, fault, tmp_path):
    row, path = {"reference": 1, "target": {"within": 0.2}}, tmp_path / "recorded.json"
    write_record(scored(1.1, **row), path)
    found = " ".join(regressions(scored(now, **row), path))
    assert fault in found
    assert bool(found) == bool(fault)


def test_roles_are_counted_apart_and_other_settings_not_at_all():
    rows = {"x": {"quantity": "X", "target": {"at_most": 1}}}
    kinds = [({}, 2), ({"role": "calibration"}, 0), ({"default_settings": False}, 0)]
    board = Scoreboard(
        tuple(
            judge(
                "",
                "",
                CaseDefinition(title="", source="", compute="", rows=rows, **kind),
                Source(credit=""),
                Findings({"x": value}),
            )
            for kind, value in kinds
        )
    )
    assert tally(board) == (
        "Predictions: 0 of 1 targets met. Calibrations: 1 of 1 targets met. "
        "1 figures only reported; 0 skipped."
    )


def test_failed_new_and_dropped_rows_are_regressions(tmp_path):
    path, board = tmp_path / "recorded.json", scored(1.1, reference=1)
    assert regressions(board, path) == ["case/x is not recorded"]
    write_record(board, path)
    assert "error of nan" in regressions(scored(math.nan, reference=1), path)[0]
    assert regressions(Scoreboard(()), path) == ["case/x is recorded, but gone"]


def test_a_failed_point_never_improves_a_score():
    assert rms([1, 2], [1, 4]) == pytest.approx(2**0.5)
    assert math.isnan(rms([1, math.nan], [1, 4]))
    assert np.isnan(peak(np.arange(3.0), np.array([0, 1, math.nan]))).all()


def test_peak_of_a_parabola_and_of_a_slope():
    x = np.linspace(1, 5, 9)
    assert peak(x, 0.4 - (x - 3.2) ** 2) == pytest.approx((3.2, 0.4))
    assert peak(x, x / 10) == (5, 0.5)


def test_definitions_are_consistent():
    names = [name for topic in topics().values() for name in topic.cases]
    assert len(names) == len(set(names))
    for name, topic in topics().items():
        assert {case.source for case in topic.cases.values()} <= set(topic.sources)
        module = import_module(f"aero.validation.{name}")
        assert all(callable(getattr(module, case.compute)) for case in topic.cases.values())


def test_cases_are_chosen_by_topic_name_prefix_and_pattern():
    assert {topic for topic, _ in select("cfd")} == {"cfd"}
    assert [name for _, name in select(["Sandia-5m", "castelli"])] == [
        "castelli",
        "sandia-5m-3",
        "sandia-5m-2",
    ]
    assert [name for _, name in select("rm2-1.*")] == ["rm2-1.0", "rm2-1.2"]
    with pytest.raises(aero.InputError, match="Did you mean 'castelli'"):
        select("casteli")
    with pytest.raises(aero.InputError, match="BEM"):
        select("castelli", aero.BEM())


def test_a_case_equals_the_public_call_with_the_same_model():
    inputs = topics()["vertical"].cases["castelli"].inputs["points"]
    model = aero.DMST(finite_span=False)
    rotor = aero.load_rotor("castelli")
    cp = aero.performance(rotor, 9, inputs["tsr"], blockage=0.1, model=model).cp
    expected = np.linalg.norm(cp - inputs["cp"]) / 5**0.5
    assert validate("castelli", model=model).rows[0].prediction == pytest.approx(expected)
    assert validate("castelli").rows[0].prediction != pytest.approx(expected)


def test_cases_without_their_data_are_skipped_and_say_why(monkeypatch, tmp_path):
    monkeypatch.delenv("AERO_DATA", raising=False)
    assert all("AERO_DATA" in row.reason for row in validate("vawt850").rows)
    board = validate("vawt850", data=tmp_path)
    assert board.counts["skipped"] == len(board.rows)
    assert "vawt/vawt850/performance.csv" in board.rows[0].reason
    with pytest.raises(aero.InputError, match="does not exist"):
        validate("vawt850", data=tmp_path / "none")


def test_a_data_file_must_have_the_listed_columns(tmp_path):
    run = Run(Source(credit="", files={"a.csv": ["tsr", "cp"]}), tmp_path)
    (tmp_path / "a.csv").write_text("cp [-],other,tsr [-]\n0.3,1,4\n")
    assert run.table("a.csv").to_dict("list") == {"tsr": [4], "cp": [0.3]}
    (tmp_path / "a.csv").write_text("cp\n0.3\n")
    with pytest.raises(aero.InputError, match="columns tsr, cp"):
        run.table("a.csv")


def test_slow_cases_run_only_on_request():
    slow = select("slow")
    assert ("lifting_line", "line-rm2") in slow
    assert not {*slow} & {*select(()), *select("*rm2*"), *select((), aero.LiftingLine())}
    assert select("line-rm2") == [("lifting_line", "line-rm2")]
    assert {*select((), with_slow=True)} == {*select(()), *slow}
    assert {topic for topic, _ in select((), aero.LiftingLine())} >= {"vertical", "horizontal"}

import re
import shlex
from dataclasses import replace
from html import unescape

import numpy as np
import pytest

import aero
from aero.design.assessment import Assessment

SITE = "--mean-wind", 5, "--cut-out", 14, "--max-rpm", 250


def words_of(page):
    return unescape(re.sub(r"<style>.*</style>|<[^>]+>", " ", page.read_text("utf-8"), flags=re.S))


def figure_after(label, text):
    return float(re.search(rf"{label}\s+([\d,.]+)", text)[1].replace(",", ""))


def test_a_report_has_the_figures_of_the_other_commands_and_its_own_command(cli, tmp_path):
    built = "--material", "glass-fibre", "--wall", 0.004, "--survival-wind", 50
    page = tmp_path / "r.html"
    run = cli("report", "cpwprc", *SITE, *built, "--wind-error", 0.06, "--output", page)
    assert run.code == 0, run.err
    text, rotor = words_of(page), aero.load_rotor("cpwprc")
    limits = aero.operation.Limits(max_rpm=250, cut_out=14)
    site = aero.operation.Weibull(5)
    year = aero.operation.annual_energy(rotor, site, limits=limits, wind_error=0.06)
    assert figure_after("a year, P50", text) == pytest.approx(year.energy_kwh, rel=0.005)
    assert figure_after("a year, P90", text) == pytest.approx(year.exceeded(0.9), rel=0.005)
    assert "parked in 50 m/s" in text
    assert all(each in text for each in (aero.__version__, *rotor.assumed))
    assert not re.search(r"(src|href)=.(?!data:)", page.read_text("utf-8"))
    again = shlex.split(re.search(r"aero report .*?(?=\s*\n)", text)[0])
    assert again[again.index("--wall") + 1] == "0.004"
    assert {"--max-rpm", "--wind-error", "--mean-wind"} <= {*again}


def test_two_rotors_without_a_site_are_compared_in_cp_and_names_stay_text(cli, tmp_path):
    rotor = aero.load_rotor("delft-h")
    rival = replace(aero.design.vary(rotor, chord=0.08), name="<script>$x$</script>")
    aero.save_rotor(rival, tmp_path / "b.yaml")
    page = tmp_path / "r.html"
    run = cli("report", "delft-h", tmp_path / "b.yaml", "--wind", 9, "--output", page)
    assert run.code == 0, run.err
    text = words_of(page)
    assert aero.compare(rotor, rival, wind_speed=9).verdict in text
    assert "<script>" not in page.read_text("utf-8")
    assert all(each in text for each in (rival.name, "--mean-wind", "--material", "no struts"))


def test_the_loads_are_the_schedules_worst():
    rotor = aero.design.vary(aero.load_rotor("castelli"), material="steel")
    limits = aero.operation.Limits(rated_power=200, regulation="stall", cut_out=20)
    design = Assessment(rotor, "", {"limits": limits, "pitch": 0.0}, 8.0)
    plan = aero.operation.schedule(rotor, np.linspace(8, 20, 49), limits=limits)
    assert design.cases.rpm == pytest.approx(plan.rpm.max(), 0.02)
    thrusts = [aero.performance(rotor, **point).thrust for point in design.hardest_points]
    assert max(thrusts) == pytest.approx(plan.thrust.max(), 0.01)


def test_the_energy_that_a_late_start_costs_is_a_first_warning():
    keywords = {"limits": aero.operation.Limits(cut_out=12), "pitch": 0.0}
    rotor, site = aero.load_rotor("cpwprc"), aero.operation.Weibull(4)
    design = Assessment(rotor, "", keywords, 6.0, site, friction=2.0)
    whole = aero.operation.annual_energy(rotor, site, **keywords).energy_kwh
    assert f"hold {1 - design.year.energy_kwh / whole:.0%} of the energy" in design.warnings[0]


def test_a_rival_without_power_is_not_ranked(cli, tmp_path):
    aero.save_rotor(aero.design.vary(aero.load_rotor("delft-h"), pitch=60), tmp_path / "b.yaml")
    page = tmp_path / "r.html"
    assert cli("report", "castelli", tmp_path / "b.yaml", "--output", page).code == 0
    assert "not ranked" in words_of(page)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("t1", "--output", "r.pdf"), ".html"),
        (("t1", "--output", "none/r.html"), "does not exist"),
        (("t1", "rm2", "castelli"), "two different"),
        (("rm2", "--depth", 2), "--water"),
        (("t1", "--losses", 0.05), "Give a site"),
    ],
)
def test_bad_input_is_refused_at_once(words, message, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert message in " ".join(cli("report", *words).err.split())
    assert [*tmp_path.iterdir()] == []

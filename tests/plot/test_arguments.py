"""What every plot promises: axes of the user's, several results, refusals, and notebooks."""

from dataclasses import replace

import nbformat
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from nbclient import NotebookClient

import aero
from aero import operation as op

FLOW = {"model": aero.DMST(planar=True)}
OVERLAID = "calibration curve design energy field_curves loads matching polar schedule study"
SIDE_BY_SIDE = "control frequencies maps rotor"
PLOTS = [*OVERLAID.split(), *SIDE_BY_SIDE.split()]


@pytest.fixture(scope="module")
def arguments(tmp_path_factory):
    """For each plot, a function that gives its arguments."""
    rotor, site, folder = aero.load_rotor("delft-h"), op.Weibull(6), tmp_path_factory.mktemp("in")
    wind, power = op.synthetic_wind(site, hours=2, step=10, seed=1), op.PowerCurve.linear(5.5)
    tsr = np.linspace(2, 6, 600)
    log = {"time": range(600), "wind_speed": 7, "rpm": tsr * 35, "power [W]": tsr * (8 - tsr) * 50}
    pd.DataFrame(log).to_csv(folder / "log.csv", index=False)
    (folder / "cp.csv").write_text("tsr,cp\n2.5,0.2\n3,0.3\n3.5,0.36\n4,0.38\n5,0.3\n")
    heavy = replace(rotor, blade=replace(rotor.blade, mass=1))
    return {
        "calibration": lambda: [
            aero.calibrate(rotor, folder / "cp.csv", wind_speed=9, fit=["pitch"], **FLOW)
        ],
        "control": lambda: [op.search_start_stop(power, wind), op.energy_distribution(power, wind)],
        "curve": lambda: [aero.performance(rotor, 9, [3, 4], **FLOW)],
        "design": lambda: [
            aero.design.optimize(rotor, {"pitch": (0, 2)}, wind_speed=9, tsr=4, **FLOW),
            rotor,
        ],
        "energy": lambda: [op.annual_energy(power, site), site],
        "field_curves": lambda: [aero.field.analyse(folder / "log.csv", diameter=3.8, average=1)],
        "frequencies": lambda: [
            aero.design.load_cases(heavy, wind_speed=9, rpm=600, survival_wind=40, **FLOW)
        ],
        "loads": lambda: [aero.loads(rotor, 9, 4, **FLOW)],
        "maps": lambda: [aero.performance(rotor, [[8], [9]], [3, 4], **FLOW)],
        "matching": lambda: [op.match_sites({"small": power}, {"windy": wind})],
        "polar": lambda: [aero.load_polar("naca0018")],
        "rotor": lambda: [rotor],
        "schedule": lambda: [op.schedule(rotor, [8, 9], **FLOW)],
        "study": lambda: [aero.design.sweep(rotor, {"tsr": [3, 4]}, wind_speed=9, **FLOW)],
    }


@pytest.mark.parametrize("name", PLOTS)
def test_a_plot_takes_an_axis_and_several_results_but_no_nonsense(arguments, name):
    plot, (result, *more) = getattr(aero.plot, name), arguments[name]()
    figure = Figure()
    alone, *others = figure.subplots(1, 3)
    assert plot(result, *more, ax=alone) is figure
    assert [panel.has_data() for panel in (alone, *others)] == [True, False, False]
    assert (figure.legends, figure.get_suptitle()) == ([], "")

    if name in OVERLAID.split():
        plot({"one": result, "two": result}, *more, ax=others[0])
        texts = [text.get_text() for text in others[0].get_legend().get_texts()]
    else:
        plot([result, result], *more, labels=["one", "two"], ax=others)
        texts = [panel.get_title() for panel in others]
    assert {"one", "two"} <= {text[:3] for text in texts}

    for wrong in ("rotor.yaml", None, [], [result, 3]):
        with pytest.raises(aero.InputError):
            plot(wrong, *more)
    for keywords in ({"ax": figure}, {"labels": ["one", "two"]}):
        with pytest.raises(aero.InputError, match=next(iter(keywords))):
            plot(result, *more, **keywords)


def test_curves_on_one_axis_have_their_own_colours_labels_and_error_bars():
    results = [aero.performance(aero.load_rotor(name), 20, [3, 4]) for name in ("delft-h", "t1")]
    together, in_turn = Figure().subplots(1, 2)
    aero.plot.curve(results, ax=together)
    for result in results:
        aero.plot.curve(result, ax=in_turn)
    for panel in (together, in_turn):
        lines = {line.get_label(): line for line in panel.lines}
        assert len({lines[result.rotor.name].get_color() for result in results}) == 2
        for result, band in zip(results, panel.collections, strict=True):
            assert lines[result.rotor.name].get_ydata() == pytest.approx(result.cp)
            top = band.get_paths()[0].vertices[:, 1].max()
            assert top == pytest.approx((result.cp + result.cp_error).max())
            assert panel.get_ylim()[1] >= top


def test_curves_along_different_inputs_do_not_share_axes():
    rotor = aero.load_rotor("delft-h")
    results = [aero.performance(rotor, 9, [3, 4]), aero.performance(rotor, [8, 9], rpm=600)]
    with pytest.raises(aero.InputError, match="same quantities"):
        aero.plot.curve(results)


def test_a_long_result_shows_its_ends_and_escapes_its_name():
    rotor = replace(aero.load_rotor("delft-h"), name="<i>")
    html = aero.performance(rotor, 9, np.linspace(2, 5, 100), **FLOW)._repr_html_()
    assert (html.count("<tr>"), "100 rows" in html, "wind_speed [m/s] 9" in html) == (
        22,
        True,
        True,
    )
    assert "<i>" not in html + rotor._repr_html_()


def test_a_notebook_shows_tables_and_plots():
    cells = [
        "import aero; rotor = aero.load_rotor('delft-h'); rotor",
        "result = aero.performance(rotor, 9, [3, 4]); result",
        "aero.plot.curve(result)",
    ]
    notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells)])
    NotebookClient(notebook, timeout=600, kernel_name="python3").execute()
    rotor, result, plot = (cell.outputs[-1].data for cell in notebook.cells)
    assert ">chord [m]</th>" in rotor["text/html"]
    assert ">power [W]</th>" in result["text/html"]
    assert plot["image/png"].startswith("iVBOR")  # a PNG, in base 64

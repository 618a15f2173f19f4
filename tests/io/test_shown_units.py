"""Units that stand in a table's cells, or in a workbook's number formats."""

import openpyxl
import pandas as pd
import pytest

from aero import InputError
from aero.field import read_log
from aero.io.table import read_table
from aero.operation import read_efficiency, read_power_curve, read_wind

MPH = 0.44704


@pytest.fixture
def workbook(tmp_path):
    def save(headings, rows, formats):
        book = openpyxl.Workbook()
        for row in (headings, *rows):
            book.active.append(row)
            for cell, code in zip(book.active[book.active.max_row], formats, strict=True):
                cell.number_format = code or cell.number_format
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


@pytest.mark.parametrize("heading", ["efficiency [%]", "efficiency"])
@pytest.mark.parametrize(("code", "scale"), [("0%", 1), ("0.0 %", 1), ('0"%"', 100), (r"0\%", 100)])
def test_per_cent_counts_once(workbook, heading, code, scale):
    path = workbook(["power [W]", heading], [[100, 0.7 * scale], [900, 0.85 * scale]], ["", code])
    assert read_efficiency(path).efficiency == pytest.approx([0.7, 0.85])


@pytest.mark.parametrize(
    ("code", "stored"),
    [
        ('0.0 "kW"', 2.5),
        (r"0.0\ \k\W", 2.5),
        ('General" W"', 2500),
        ('#,##0.0," kW"', 2500),
        ('[Blue]0.00_ "kW";[Red]-0.00 "kW"', 2.5),
        (r"0.0\ [$kW-407]", 2.5),
        ('"P = "0.0" kWe"', 2.5),
        ('[=0]"off";0" watts net"', 2500),
    ],
)
def test_a_unit_in_the_number_format(workbook, code, stored):
    path = workbook(["Wind speed", "Power"], [[5, 0], [25, stored]], ['0.0 "mph"', code])
    curve = read_power_curve(path)
    assert [*curve.wind_speed, *curve.power] == pytest.approx([5 * MPH, 25 * MPH, 0, 2500])
    assert not curve.notes


def test_thousands_and_inches_count_as_they_are_shown(workbook):
    table = read_table(workbook(["power [kW]", "chord"], [[2500, 10]] * 2, ["0.0,", r"0\""]))
    assert table.numbers(table.column("power", kind="power"))[0] == 2500
    assert table.numbers(table.column("chord", kind="length"))[0] == pytest.approx(0.254)


def test_beaufort_numbers_do_not_pass_for_a_speed(workbook):
    with pytest.raises(InputError, match="3 Bft"):
        read_wind(workbook(["time [h]", "wind"], [[0, 3], [1, 4], [2, 5]], ["", '0" Bft"']))


def test_a_log_in_a_workbook_shows_its_units_too(workbook):
    rows = [[0, 10, 0.12], [10, 20, 0.08], [20, 15, 0.1]]
    path = workbook(["time", "wind", "TI [%]"], rows, ['0 "min"', '0 "mph"', "0%"])
    log = read_log(path, optional=["ti"])
    assert log.account.step == 600
    assert log.frame.mean().tolist() == pytest.approx([15 * MPH, 0.1])


@pytest.mark.parametrize(
    "text",
    [
        "Wind Speed,Power\n5 mph,0 W\n25 mph,2.5 kW\n",
        "Wind Speed;Power\n5,0 mph;0\n25,0 mph;2,5kW\n",
        "Wind Speed  Power\n5 mph  0 W\n25 mph  2500 W\n",
        "Wind Speed,Unit,Power [W]\n5,mph,0\n25,mph,2500\n",
        "Windgeschwindigkeit [mph];Leistung [kW]\n5;0\n25;2,5\n",
        "Vitesse du vent (mph);Puissance électrique (W)\n5;0\n25;2500\n",
        "Mean wind speed at 10 m (mph),Electrical power (kW)\n5,0\n25,2.5\n",
    ],
)
def test_units_in_cells_and_headings_in_other_words(write, text):
    curve = read_power_curve(write(text))
    assert [*curve.wind_speed, *curve.power] == pytest.approx([5 * MPH, 25 * MPH, 0, 2500])


@pytest.mark.parametrize("heading", ["Cp", "Cp [%]"])
def test_per_cent_in_cells(write, heading):
    table = read_table(write(f"TSR,{heading}\n3,22%\n4,33 %\n"))
    assert table.numbers(table.column("cp", kind="coefficient")) == pytest.approx([0.22, 0.33])


def test_a_bare_number_among_several_units_is_a_question(write):
    with pytest.raises(InputError, match="W or kW"):
        read_power_curve(write("wind,power\n3,20 W\n5,300\n9,1.2 kW\n"))


@pytest.mark.parametrize("unit", ["", " mph"])
def test_calm_is_no_wind(write, unit):
    hours = pd.date_range("2024", periods=4, freq="h")
    cells = ["Calm", f"6{unit}", "CALM", f"10{unit}"]
    rows = "".join(f"{time},{cell}\n" for time, cell in zip(hours, cells, strict=True))
    assert read_wind(write("time,wind\n" + rows)).mean == pytest.approx(4 * (MPH if unit else 1))


def test_text_in_a_formatted_cell_and_an_error_in_the_last_row(workbook):
    headings, formats = ["power [W]", "efficiency [%]"], ["", "0%"]
    path = workbook(headings, [[100, "0.7"], [900, "0,85"]], formats)
    assert read_efficiency(path).efficiency == pytest.approx([0.7, 0.85])
    with pytest.raises(InputError, match="#DIV/0!"):
        read_efficiency(workbook(headings, [[100, 0.7], [900, 0.8], ["#DIV/0!", 0.9]], formats))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("100;0,7\n900;0,85\n", "only reaches 0.85 %"),
        ("100;0,7\n900;85%\n", "only some cells"),
        ("100;70\n1.000;85\n", "decimal or thousands"),
    ],
)
def test_numbers_that_may_be_meant_otherwise_are_a_question(write, rows, cause):
    with pytest.raises(InputError, match=cause):
        read_efficiency(write("power [W];efficiency [%]\n" + rows))

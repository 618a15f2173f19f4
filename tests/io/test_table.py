import openpyxl
import pytest

from aero import InputError
from aero.io.table import read_table


def columns(path):
    table = read_table(path)
    return [table.numbers(table.column(name, kind="length")).tolist() for name in "xy"]


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n0.5,-2\n1.25,3000\n",
        "X , Y\n0.5, −2\n1.25, 3e3",
        "x;y\n0,5;-2\n1,25;3.000\n",
        "sep=;\nx;y;\n0,5;-2;\n;;\n1,25;3 000;\n",
        "x\ty\n0,5\t-2\n1,25\t3,0E+03\n",
        '"x","y"\n"0,5","-2"\n"1,25","3000"\n',
        'x,y\n.5,-2\n1.25,"3,000"\n',
        "  x [m]   y [m]\n ------ -----\n 0.5   -2\n 1.25  3.0D3\n",
        "x y\n0,5 -2\n1,25 3000\n",
        "| x | y |\n|---|---|\n| 0.5 | -2 |\n| 1.25 | 3000 |\n",
        "# made in 2020\n# x y\n0.5 -2\n# a remark\n1.25 3000\n",
        "Title, with comma\nRun,12\nRe,100000,Ncrit,9\n\nx,y\n0.5,-2\n\n1.25,3000\nSource: us\n",
        "x,y\nmm,-\n500,-2\n1250,3000\n",
        "x_mm,y (cm)\n500,-200\n1250,300000\n",
        "x,y\n0.5,-2\nx,y\n1.25,3000\n",
        '"x\n[mm]","y\n[m]",remark\n500,-2,"two\nlines"\n1250,3000,\n',
        "x  Wind speed  y\n0.5  9  -2\n1.25  9  3000\n",
        "x wind speed y\n0.5 9 -2\n1.25 9 3000\n",
        "   x Run label     y\n0.50         7    -2\n1.25         8  3000\n",
        "x / y / Spanwise y's >>>\n0.5 -2 1 2 3\n1.25 3000 1 2\n",
        "x, y\n０．５, -2\n1.25, 3000\n\nAir density 1.0 kg/m3\n",
        "x/y\n0.5 -2\n1.25 3000\n",
        "x / mm   y / m\n500 -2\n1250 3000\n",
        "   x      y\n         cm\n0.50   -200\n1.25    3e5\n",
        "x [10^-3 m],y/1000 [m]\n500,-0.002\n1250,3\n",
        ",y,remark,x\n0,-2,a b,0.5\n1,3000,,1.25\n",
    ],
)
def test_every_dialect_gives_the_same_numbers(write, text):
    assert columns(write(text)) == [[0.5, 1.25], [-2, 3000]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,y\n", "no rows"),
        ("1,2\n3,4\n", "no header row"),
        ("x,z\n1,2\n", "no column 'y'. It has: x, z"),
        ("x,y,Y\n1,2,3\n", "2 columns of y"),
        ("x,y\n1,2\n3,\n", "line 3: y has no value"),
        ("x,y\n1,2\n\n#DIV/0!,4\n", "line 4: x is '#DIV/0!'"),
        ("x,y\n0,5,1,5\n2,5,3,5\n", "Decimal commas need semicolons"),
        ("x;y\n0,5;1,5\n2.5;3,5\n", "line 3: x is '2.5', but elsewhere"),
        ("x\ty\n1,234\t2\n", "decimals or thousands"),
        ("x y z\n1 2 3\n4 6\n7 8 9\n", "line 3: only 2 of 3 cells"),
        ("x my run y\n1 2 3\n4 5 6\n", "cannot tell which words"),
        ("x * 1000 [m],y\n1,2\n", "may mean"),
        ("x,y\n" + "1,2\n" * 9 + "y,x\n3,4\n", "second table"),
        ("x,y\n1,2\n2,3\ny,x\n3,4\n", "above the headings"),
        ("x [furlong],y\n1,2\n", "the unit of"),
    ],
)
def test_a_faulty_table_names_the_cause(write, text, cause):
    with pytest.raises(InputError, match=cause):
        columns(write(text))


@pytest.mark.parametrize("gap", [",", "   ", " "])
@pytest.mark.parametrize(
    ("heading", "name", "kind", "value"),
    [
        ("Cd x 100", "cd", "coefficient", 0.02),
        ("1000*Cd", "cd", "coefficient", 0.002),
        ("100 Cd", "cd", "coefficient", 0.02),
        ("Cd·10⁴", "cd", "coefficient", 2e-4),
        ("Cd (x10^-3)", "cd", "coefficient", 0.002),
        ("Cd (x1000)", "cd", "coefficient", 0.002),
        ("Cd [counts]", "cd", "coefficient", 2e-4),
        ("Cm (c/4)", "cm", "coefficient", 2),
        ("Re (x10^6)", "re", "reynolds", 2e6),
        ("Re x 10^-5", "re", "reynolds", 2e5),
        ("Re/1e6", "re", "reynolds", 2e6),
        ("Re (in millions)", "re", "reynolds", 2e6),
        ("power [mW]", "power", "power", 0.002),
        ("power_MW", "power", "power", 2e6),
        ("power [1000 kW]", "power", "power", 2e6),
        ("wind_km/h", "wind", "speed", 2 / 3.6),
    ],
)
def test_units_and_scale_factors_in_headings(write, gap, heading, name, kind, value):
    table = read_table(write(f"run{gap}{heading}{gap}other\n1{gap}2{gap}3\n"))
    assert table.numbers(table.column(name, kind=kind)) == pytest.approx([value])


def test_text_among_the_rows_is_kept_and_told(write):
    table = read_table(write("Run 1\nx,y\n1,2\n3,4\n\nrho = 1.1\nx,y\n1,3\n3,5\nTimes ten\n"))
    assert [(b.title, b.lines) for b in table.blocks()] == [
        ("Run 1", [3, 4]),
        ("rho = 1.1", [8, 9]),
    ]
    assert "rho = 1.1; Times ten" in table.notes[0]


def workbook(path, *sheets):
    book = openpyxl.Workbook()
    book.active.append(["A cover sheet"])
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_is_read_whatever_its_name(tmp_path):
    rows = [["Title"], [], [None, "x", "y"], [None, 0.5, "−2"], [None, "1,25", 3000]]
    assert columns(workbook(tmp_path / "book.dat", rows)) == [[0.5, 1.25], [-2, 3000]]
    with pytest.raises(InputError, match="like tables"):
        read_table(workbook(tmp_path / "two.xlsx", rows, rows))


def test_a_damaged_workbook_is_refused(write):
    with pytest.raises(InputError, match="not a readable"):
        read_table(write(b"PK\x03\x04 and no more"))

"""Write the tables that ship with the package: python polars/regenerate.py"""

from pathlib import Path

from aero.airfoil.shape import fitted_shapes, named_shape
from aero.airfoil.tables import Settings, generate, save_table

NACA = ("naca0012", "naca0015", "naca0018", "naca0020", "naca0021", "naca0030")

if __name__ == "__main__":
    for shape in [*filter(None, map(named_shape, NACA)), *fitted_shapes().values()]:
        path = Path(__file__).with_name(f"{shape.name}.npz")
        save_table(generate(shape, Settings()), path)
        print(path)

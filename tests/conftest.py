import os
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import settings

import aero
from aero.airfoil.extension import CIRCLE
from aero.cli import main
from aero.rotor.vertical import VerticalBlade, VerticalRotor

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


class Run(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture(scope="session")
def data():
    """The folder of measured and reference sets."""
    if not os.environ.get("AERO_DATA"):
        pytest.skip("AERO_DATA does not name the folder of reference data")
    return Path(os.environ["AERO_DATA"]).resolve()


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("COLUMNS", raising=False)
        patch.setenv("AERO_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def cli(capsys):
    """Runs `aero` in this process: cli("curve", "t1", "--json").out"""

    def run(*words):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(word) for word in words])
        return Run(stop.value.code or 0, *capsys.readouterr())

    return run


def pytest_collection_modifyitems(items):
    # The whole scoreboard takes minutes. In front, one worker solves it while the others go on.
    items.sort(key=lambda item: item.path.name != "test_record.py")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("AERO_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"AERO_NO_SKIPS is set, but this test skipped: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def ideal():
    """A thin airfoil that never stalls and has no drag."""
    cl = 2 * np.pi * np.sin(np.radians(CIRCLE))[None, None] * (abs(CIRCLE) < 90)
    return aero.Polar("ideal", CIRCLE, np.array([1e6]), np.array([0.0]), cl, 0 * cl, 0 * cl)


@pytest.fixture(scope="session")
def h_rotor():
    """Builds a rotor of 1 m radius; keywords are the blade's, or else the rotor's."""

    def build(**changes):
        blade = {"height": [0, 2], "radius": 1.0, "chord": 0.08}
        blade["airfoil"] = aero.load_polar("naca0018")
        for name in (*blade, "mount", "pitch", "helix"):
            if name in changes:
                blade[name] = changes.pop(name)
        return VerticalRotor(name="test", blade=VerticalBlade(**blade), **{"blades": 3} | changes)

    return build

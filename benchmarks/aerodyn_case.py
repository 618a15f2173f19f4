"""A horizontal-axis rotor in a TurbSim field, run by OpenFAST's `aerodyn_driver` and by the BEM."""

import re
import resource
import subprocess
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import aero
from aero.export.omissions import Operation
from aero.export.openfast import DRIVER, export_openfast
from aero.validation.horizontal import nrel_5mw

_INDUCTION = 0.3  # over the disc, for AeroDyn's constant τ₁


class Record(NamedTuple):
    time: Any
    thrust: Any
    torque: Any
    seconds: float
    """Of the processor."""


def reference_rotor(data: Path) -> Any:
    folder = data / "hawt" / "nrel5mw_ccblade"
    return nrel_5mw(*(pd.read_csv(folder / f"{name}.csv") for name in ("blade", "polars")))


def _run(program: str, name: str, folder: Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run([program, name], cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(done.stdout[-2000:] + done.stderr)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def _lines(*sections: list[tuple[Any, str]]) -> str:
    """TurbSim reads by position: a blank line and a heading lie between its sections."""
    texts = ["\n".join(f"{value}  {key}" for value, key in section) for section in sections]
    return "TurbSim v2 input\n\n---\n" + "\n\n---\n".join(texts) + "\n"


def turbsim(folder: Path, mean: float, seconds: float, points: int, periodic: bool = True) -> Path:
    """A field of IEC's class B about a hub 90 m up."""

    def each(value: Any, keys: str) -> list[tuple[Any, str]]:
        return [(value, key) for key in keys.split()]

    text = _lines(
        [
            *((False, "Echo"), (1, "RandSeed1"), ("RanLux", "RandSeed2")),
            *each(False, "WrBHHTP WrFHHTP WrADHH"),
            (True, "WrADFF"),
            *each(False, "WrBLFF WrADTWR WrHAWCFF WrFMTFF WrACT"),
            (0, "ScaleIEC"),
        ],
        [
            *each(points, "NumGrid_Z NumGrid_Y"),
            *((0.1, "TimeStep"), (seconds + 40 * (not periodic), "AnalysisTime")),
            ('"ALL"' if periodic else seconds, "UsableTime"),
            (90, "HubHt"),
            *each(144, "GridHeight GridWidth"),
            *each(0, "VFlowAng HFlowAng"),
        ],
        [
            *(('"IECKAI"', "TurbModel"), ('"unused"', "UserFile"), ('"1-ED3"', "IECstandard")),
            *(('"B"', "IECturbc"), ('"NTM"', "IEC_WindType"), ("default", "ETMc")),
            *(('"PL"', "WindProfileType"), ('"unused"', "ProfileFile")),
            *((90, "RefHt"), (mean, "URef")),
            *each("default", "ZJetMax PLExp Z0"),
        ],
        [
            *(("default", "Latitude"), (0.05, "RICH_NO")),
            *each("default", "UStar ZI PC_UW PC_UV PC_VW"),
        ],
        each("default", "SCMod1 SCMod2 SCMod3 InCDec1 InCDec2 InCDec3 CohExp"),
    )
    (folder / "wind.inp").write_text(text)
    _run("turbsim", "wind.inp", folder)
    return folder / "wind.bts"


_INFLOW = """InflowWind input
A TurbSim field
---
False Echo
3 WindType
0 PropagationDir
0 VFlowAng
False VelInterpCubic
0 NWindVel
0 WindVxiList
0 WindVyiList
90 WindVziList
=== Steady
0 HWindSpeed
90 RefHt
0 PLExp
=== Uniform
"unused" Filename_Uni
90 RefHt_Uni
126 RefLength
=== TurbSim
"{field}" FileName_BTS
=== Bladed
"unused" FilenameRoot
False TowerFile
=== HAWC
"unused" FileName_u
"unused" FileName_v
"unused" FileName_w
2 nx
2 ny
2 nz
1 dx
1 dy
1 dz
90 RefHt_Hawc
--- Scaling
0 ScaleMethod
1 SFx
1 SFy
1 SFz
1 SigmaFx
1 SigmaFy
1 SigmaFz
--- Mean wind
5 URef
2 WindProfile
0 PLExp_Hawc
0.03 Z0
0 XOffset
=== LIDAR
0 SensorType
0 NumPulseGate
30 PulseSpacing
0 NumBeam
-200 FocalDistanceX
0 FocalDistanceY
0 FocalDistanceZ
0.0 0.0 0.0 RotorApexOffsetPos
17 URefLid
0.25 MeasurementInterval
False LidRadialVel
1 ConsiderHubMotion
=== Output
False SumPrint
OutList
END
"""


def _set(path: Path, **values: Any) -> None:
    text = path.read_text()
    for key, value in values.items():
        text, count = re.subn(rf"(?m)^\S+(?= +{key}\b)", str(value), text)
        assert count == 1, key
    path.write_text(text)


def aerodyn(
    rotor: Any,
    field: Path,
    rpm: float,
    seconds: float,
    step: float,
    *,
    lags: bool = True,
    stall: bool = False,
    pitch: float = 0.0,
    yaw: float = 0.0,
) -> tuple[Record, Any]:
    """AeroDyn's loads, and the rotor on the nodes that it was given."""
    folder = field.parent / "aerodyn"
    export_openfast(Operation.of(rotor, 10.0, rpm=rpm, pitch=pitch), folder).write(force=True)
    (folder / "inflow.dat").write_text(_INFLOW.format(field=field))
    _set(
        folder / DRIVER, CompInflow=1, InflowFile='"inflow.dat"', TMax=seconds, DT=step, NacYaw=yaw
    )
    # Of AeroDyn's forms of Øye's lag, only the continuous one keeps the mean of the induction.
    tau = 1.1 / (1 - 1.3 * _INDUCTION) * rotor.radius / aero.load_wind(field).mean
    _set(folder / "aerodyn.dat", DBEMT_Mod=3 * lags, tau1_const=tau, UA_Mod=3 * stall, Skew_Mod=0)
    taken = _run("aerodyn_driver", DRIVER, folder)
    lines = (folder / "case.out").read_text().splitlines()
    head = next(number for number, line in enumerate(lines) if line.split()[:1] == ["Time"])
    out = dict(zip(lines[head].split(), np.loadtxt(lines[head + 2 :]).T, strict=True))
    record = Record(out["Time"], out["RtAeroFxh"], out["RtAeroMxh"], taken)
    return record, aero.load_rotor(folder / DRIVER)


def errors(run: Any, theirs: Record) -> tuple[float, float]:
    """The RMS differences in thrust and torque, over their means."""
    thrust, torque = (
        np.sqrt(np.mean((np.interp(theirs.time, run.time, ours) - own) ** 2)) / own.mean()
        for ours, own in ((run.thrust, theirs.thrust), (run.torque, theirs.torque))
    )
    return float(thrust), float(torque)

"""The whole pipeline in one call, and a first look at a log."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from aero.core.arrays import Floats, fraction, number
from aero.core.errors import InputError
from aero.core.fluid import AIR
from aero.field.averaging import (
    GUSTY_PERIOD,
    Averager,
    Columns,
    EfficiencyMap,
    Losses,
    table_of_means,
)
from aero.field.binning import BINNED, Binned, TsrBins, WindBins, completeness
from aero.field.comparison import Overlay, class_curves, turbulence_trend, with_reynolds
from aero.field.curve import measure_curve
from aero.field.filters import Sieve, standstill
from aero.field.procedure import Procedure, find_procedure, for_steady_runs, is_optional
from aero.field.result import FieldResult, doubts, premises
from aero.field.setting import Geometry, Weather, geometry, interpolate
from aero.io.logs.columns import AmbiguousError, MissingColumnError
from aero.io.logs.log import LogAccount
from aero.io.logs.log_format import LogFormat
from aero.io.logs.stamps import SECOND
from aero.io.logs.stream import Logs, LogStream
from aero.rotor.kinds import Rotor
from aero.solver import Model

_UNITS = {
    "wind_speed": "m/s",
    "wind_std": "m/s",
    "ti": "",
    "wind_direction": "deg",
    "yaw_error": "deg",
    "rotor_speed": "rpm",
    "generator_speed": "rpm",
    "power": "W",
    "temperature": "K",
    "pressure": "Pa",
    "density": "kg/m³",
}


def analyse(
    logs: Logs,
    *,
    procedure: str | Procedure = "default",
    average: float | None = None,
    rotor: Rotor | str | Path | None = None,
    diameter: float | None = None,
    height: float | None = None,
    area: float | None = None,
    chord: float | None = None,
    density: float | None = None,
    weather: Logs | None = None,
    above_barometer: float = 0.0,
    efficiency: float | EfficiencyMap | None = None,
    friction_torque: float = 0.0,
    inertia: float = 0.0,
    log_format: LogFormat | None = None,
    model: Model | None = None,
    ti: float = 0.0,
    progress: bool = False,
) -> FieldResult:
    """Measured CP(λ) from a turbine's logs, with an account of what was thrown away.

    Args:
        logs: Files, folders or patterns (CSV and other text, TOA5, Excel, Parquet), or a frame.
        procedure: "default", "cpwprc", "t1", "iec" or a `Procedure`.
        average: Seconds in each mean, in place of the procedure's.
        rotor: A rotor, or its name or file. It gives the size, and a prediction for each bin.
        diameter: In m, without a rotor. The area is a disc, or with `height` a rectangle.
        height: The blade length of an H-rotor.
        area: The frontal area in m², for any other shape.
        chord: In m, for the Reynolds number without a rotor: at 75 % of a horizontal-axis blade.
        density: In kg/m³. Otherwise it comes from `weather`, or from the log, or is 1.225.
        weather: Files with pressure and temperature, or density, at any rate down to 3 hours.
        above_barometer: Metres from the barometer in `weather` up to the middle of the rotor.
        efficiency: Of the drivetrain, applied to each sample: a fraction or an
            `aero.operation.EfficiencyTable`. Without it, CP is that of the logged power.
        friction_torque: In N m, for a mechanical loss that is linear in speed.
        inertia: Of all that turns, about the rotor's shaft, in kg m². Adds the power it stores.
        log_format: Columns, units and the like, where the header does not say enough.
        model: For the prediction; the rotor's default unless given.
        ti: For the prediction, where the log does not give the turbulence intensity.
        progress: Show a bar on standard error.

    Returns:
        The curve with its bins and peak, every mean, and what each step removed. Read its
        `warnings` first.

    Raises:
        InputError: If the log is ambiguous, or no mean is left. The message gives the remedy.

    Example:
        >>> runs = {"wind": 8, "rpm": [140, 180, 220], "power [W]": [950, 1110, 1000]}
        >>> analyse(pd.DataFrame(runs), diameter=3.74, density=1.2).bins.cp.round(2).tolist()
        [0.28, 0.33, 0.3]
    """
    steps = find_procedure(procedure)
    steps = steps if average is None else replace(steps, average=average)
    if isinstance(rotor, str | Path):
        from aero.io.rotor_file import load_rotor

        rotor = load_rotor(rotor)
    shape = geometry(rotor, diameter, height, area, chord)
    ti = number("ti", fraction("ti", ti))
    above_barometer = number("above_barometer", above_barometer, -9e3, 9e3)
    inertia = number("inertia", inertia, 0)
    averager = Averager(steps.average, Losses(efficiency, friction_torque), inertia)
    campaign = Campaign(
        logs, steps, log_format or LogFormat(), shape.area,
        density=density, weather=weather, needs_speed=averager.needs_speed, progress=progress,
    )  # fmt: skip

    columns = averager.means(campaign.stream, campaign.stream.timed)
    if averager.reach:
        campaign.stream.tally.note(
            "The samples come unevenly. Each counts for the time until the next, if that is "
            f"{averager.reach / SECOND:.2g} s or less."
        )
    columns["density"] = campaign.density(columns, averager.period, above_barometer)
    account = campaign.account
    means = table_of_means(columns, averager.period, account, shape)
    sieve = Sieve(means, account)
    sieve.record("gap in the period", averager.rows_at_gaps, averager.periods_at_gaps)
    steps = replace(campaign.procedure, average=averager.period / SECOND)
    if not account.timed:
        steps = for_steady_runs(steps, account.rows)
    result = _measure(means, sieve, steps, shape, account)
    if rotor is not None and result.bins.tsr is not None:
        result = _compare(result, Overlay(rotor, model, averager.period >= GUSTY_PERIOD, ti))
    elif rotor is not None:
        result = replace(result, warnings=("Without λ there is no prediction to compare with.",))
    return replace(
        result,
        notes=(*account.notes, *premises(result, shape), *result.notes),
        warnings=(*account.warnings, *doubts(result), *result.warnings),
    )


def _measure(
    means: pd.DataFrame, sieve: Sieve, procedure: Procedure, shape: Geometry, account: LogAccount
) -> FieldResult:
    scheme = procedure.bins
    sieve.apply(procedure.filters, isinstance(scheme, TsrBins))
    rows = sieve.kept
    kept = {n: means[n].to_numpy()[rows] for n in (*BINNED, "rotor_speed") if n in means}
    binned = Binned(kept, scheme)
    rows[rows] = binned.place == len(binned.counts)
    if scheme.min_count > 1:
        remedy = "Take a shorter --average, a larger --bin-width or a lower --min-count."
        sieve.drop(f"bin of fewer than {scheme.min_count}", rows, remedy)
    means["rejected_by"] = sieve.rejected_by
    whole = with_reynolds(measure_curve("all", binned, procedure.fit, shape.area), shape)
    classes = class_curves(kept, procedure, shape, whole)
    tsr_per_ti, gain = turbulence_trend(classes)
    standard = None
    if isinstance(scheme, WindBins) and procedure.name != "default":
        standard = completeness(whole.bins, scheme, means.attrs["average"])
    return FieldResult(
        curve=whole,
        classes=tuple(classes),
        tsr_per_ti=tsr_per_ti,
        gain=gain,
        completeness=standard,
        comparison=None,
        removed=tuple(sieve.removed),
        means=means,
        account=account,
        procedure=procedure,
        diameter=2 * shape.radius,
        area=shape.area,
        notes=(),
        warnings=(),
        standstill=float(standstill(means).mean()) if account.timed else 0.0,
    )


def _compare(result: FieldResult, overlay: Overlay) -> FieldResult:
    whole, *classes = map(overlay.add_to, (result.curve, *result.classes))
    return replace(
        result,
        curve=whole,
        classes=tuple(classes),
        comparison=overlay.comparison(whole.bins),
        notes=tuple(overlay.notes),
        warnings=tuple(overlay.warnings),
    )


class Campaign:
    """The files of one measurement campaign, and what a procedure can do with their channels."""

    def __init__(
        self,
        logs: Logs,
        procedure: Procedure,
        log_format: LogFormat,
        area: float,
        *,
        density: float | None,
        weather: Logs | None,
        needs_speed: bool,
        progress: bool,
    ) -> None:
        if weather is not None and density is not None:
            raise InputError("Give --density or --weather, not both.")
        self._density = None if density is None else number("density", density, 0.01, 2000)
        by_tsr = isinstance(procedure.bins, TsrBins)
        required, optional = ["wind_speed"], ["rotor_speed", "rotor_speed_min", "wind_std", "ti"]
        # Only the default procedure turns to wind bins where there is no rotor speed.
        if needs_speed or (by_tsr and procedure.name != "default"):
            required.append("rotor_speed")
        required.append("power")
        if "efficiency" in log_format.columns:  # never unasked: loggers call CP that too
            required.append("efficiency")
        if density is None and weather is None:
            optional.append("density")
        optional += [name for test in procedure.filters for name in test.needs]
        self.stream = LogStream(
            logs,
            required,
            [*dict.fromkeys(optional)],
            log_format,
            half_rho_area=0.5 * (self._density or AIR.density) * area,
            show_progress=progress,
            untimed=True,
        )
        if not self.stream.timed:
            self.stream.tally.warn(
                "The log has no time, so each row is taken as the mean of one steady run. If a "
                "column holds the time, name it with --column time=HEADING."
            )
        if by_tsr and "rotor_speed" in self.stream.channels:
            self.stream.required += ("rotor_speed",)
        self.procedure = self._adapted(procedure)
        self._weather = self._find_weather(weather, log_format)

    @property
    def account(self) -> LogAccount:
        own = self.stream.account
        if self._weather is None:
            return own
        accounts = self._weather.accounts
        files = ", ".join(dict.fromkeys(name for account in accounts for name in account.files))
        return replace(
            own,
            mapping=(*own.mapping, *(use for account in accounts for use in account.mapping[1:])),
            notes=(*own.notes, f"The density comes from {files:.300}."),
        )

    def density(self, means: Columns, period: int, above_barometer: float) -> Floats:
        time = means["time"]
        if self._weather is not None:
            middles = time + period // 2
            return self._weather.density(middles, self.stream.account, above_barometer).astype("f4")
        if "density" in means and (known := np.isfinite(density := means["density"])).any():
            density[~known] = interpolate(time[~known], time[known], density[known])
            return density
        if self._density is None:
            self.stream.tally.warn(
                f"The density is not known and is taken as {AIR.density} kg/m³. CP is in inverse "
                "proportion to it: give --density or --weather."
            )
        return np.full(len(time), self._density or AIR.density, "f4")

    def _adapted(self, procedure: Procedure) -> Procedure:
        """Without a preset's filters whose channels the log lacks."""
        channels, warn = self.stream.channels, self.stream.tally.warn
        if "rotor_speed" not in channels:
            geared = any(plan.lacks_gear_ratio for plan in self.stream.plans)
            warn(
                "The log has no rotor speed, so λ is unknown and CP is binned by wind alone. "
                f"Give {'--gear-ratio' if geared else '--column rotor_speed=HEADING'}."
            )
            if isinstance(procedure.bins, TsrBins):
                procedure = replace(procedure, bins=WindBins())
        for test in procedure.filters:
            for lacking in [name for name in test.needs if name not in channels][:1]:
                if not is_optional(test):
                    raise InputError(
                        f"The filter '{test.name}' needs {lacking}, which the log lacks. "
                        f"Name it with --column {lacking}=HEADING."
                    )
                if lacking != "rotor_speed":
                    warn(f"The filter '{test.name}' is not applied: the log has no {lacking}.")
                procedure = procedure.without(test.name)
        return procedure

    def _find_weather(self, files: Logs | None, log_format: LogFormat) -> Weather | None:
        """In the files that were given for it, or else among those that are no turbine logs."""
        passed = self.stream.passed_over
        others = [path for path, why in passed.items() if isinstance(why, MissingColumnError)]
        if files is not None:
            weather = Weather(files, log_format)
        elif others and self._density is None and "density" not in self.stream.channels:
            try:
                weather = Weather(others, log_format)
            except MissingColumnError:
                return None
        else:
            return None
        for account in weather.accounts:
            for name in account.files:
                passed.pop(Path(name), None)
        return weather


def inspect_log(logs: Logs, log_format: LogFormat) -> tuple[dict[str, list[Any]], LogAccount]:
    """A table with a row for each channel. What is ambiguous is left out, with a warning."""
    questions: list[str] = []
    while True:
        try:
            stream = LogStream(logs, (), [*_UNITS], log_format, show_progress=True, untimed=True)
            table = _ranges(stream)
        except AmbiguousError as error:
            questions.append(str(error))
            log_format = replace(log_format, columns={**log_format.columns, error.channel: "none"})
        else:
            account = stream.account
            return table, replace(account, warnings=(*questions, *account.warnings))


def _ranges(stream: LogStream) -> dict[str, list[Any]]:
    parts: dict[str, list[tuple[float, ...]]] = {}
    for samples in stream:
        for name, values in samples.channels.items():
            if (known := values[np.isfinite(values)]).size:
                parts.setdefault(name, []).append(
                    (known.size, known.min(), known.sum(), known.max())
                )
    slabs = [np.array(part) for part in parts.values()]
    return {
        "channel": [*parts],
        "unit": [_UNITS[name] for name in parts],
        "readings": [int(slab[:, 0].sum()) for slab in slabs],
        "least": [slab[:, 1].min() for slab in slabs],
        "mean": [slab[:, 2].sum() / slab[:, 0].sum() for slab in slabs],
        "most": [slab[:, 3].max() for slab in slabs],
    }

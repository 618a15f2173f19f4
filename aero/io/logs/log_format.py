"""What a user may say about a log."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Self
from zoneinfo import ZoneInfo

from aero.core.arrays import finite, positive_number
from aero.core.errors import InputError, did_you_mean
from aero.core.units import scaled_unit, units_of
from aero.io.channels import CHANNELS, LABELS
from aero.io.text import read_text

DATE_ORDERS = ("dmy", "mdy", "ymd")
FILL_VALUES = (
    *(-999.0, -999.9, -999.99, -6999.0, -7999.0, -9999.0, -9999.9, -9999.99, -99999.0, -999999.0),
    *(9999.0, 9999.9, 9999.99, 99999.0, 999999.0, -32768.0, -32767.0, 32767.0, 65535.0),
)


@dataclass(frozen=True, kw_only=True)
class LogFormat:
    """Overrides for the log reader. Whatever is left out is recognised from the header.

    Args:
        columns: Channel to heading, as in `{"wind_speed": "Ch101"}`. `"#3"` is the third column,
            and `"none"` ignores a channel.
        units: Channel to unit, as in `{"power": "kW"}`. A factor may lead: `"0.1 m/s"`.
        gear_ratio: Generator speed over rotor speed.
        date_order: One of "dmy", "mdy" and "ymd".
        timezone: The zone of stamps that carry no offset, as in "Europe/Stockholm". It undoes
            summer time.
        turbine: Which turbine to read from a log of several.
        fill_values: Numbers that mean "no reading", besides the usual ones such as -9999.
        keep_stuck: Keep readings that stay exactly the same for long, and numbers that only
            look like fill values.
        status: The values of the status column that mean normal operation. Other rows are dropped.

    Example:
        >>> LogFormat(columns={"power": "P_dc"}, units={"time": "ms"}, status=("run",)).status
        ('run',)
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    gear_ratio: float | None = None
    date_order: str | None = None
    timezone: str | None = None
    turbine: str | None = None
    fill_values: tuple[float, ...] = ()
    keep_stuck: bool = False
    status: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", _by_channel("columns", self.columns))
        object.__setattr__(self, "units", _by_channel("units", self.units))
        for channel, unit in self.units.items():
            kind = CHANNELS[channel].kind if channel in CHANNELS else "time"
            if scaled_unit(unit, kind) is None:
                known = ", ".join(unit.name for unit in units_of(kind))
                raise InputError(f"'{unit}' is not a unit of {channel}. Give one of: {known}.")
        if self.gear_ratio is not None:
            object.__setattr__(self, "gear_ratio", positive_number("gear_ratio", self.gear_ratio))
        if self.date_order is not None and self.date_order not in DATE_ORDERS:
            raise InputError(f"date_order must be dmy, mdy or ymd, not {self.date_order!r}.")
        if self.timezone is not None:
            try:
                ZoneInfo(self.timezone)
            except (KeyError, ValueError, TypeError, OSError):
                raise InputError(
                    f"Unknown timezone {self.timezone!r}. Give a name such as Europe/Stockholm."
                ) from None
        if not isinstance(self.keep_stuck, bool):
            raise InputError(f"keep_stuck must be true or false, not {self.keep_stuck!r:.60}.")
        fills = finite("fill_values", self.fill_values).ravel().tolist()
        object.__setattr__(self, "fill_values", tuple(fills))
        states = self.status if isinstance(self.status, list | tuple | set) else [self.status]
        object.__setattr__(self, "status", tuple(map(str, states)))

    @classmethod
    def from_file(cls, path: str | Path) -> Self:
        """Read a YAML mapping file, whose keys are this class's arguments.

        Args:
            path: The file.

        Returns:
            The overrides that it holds.
        """
        from aero.io.plain_yaml import parse_yaml

        entries = parse_yaml(read_text(path), str(path))
        if not isinstance(entries, dict):
            raise InputError(f"{path} must hold keys such as 'columns:' and 'units:'.")
        entries = {str(key).lower(): value for key, value in entries.items() if value is not None}
        if entries.pop("format", 1) != 1:
            raise InputError(f"{path} is not in format 1. Upgrade rotor-aero to read it.")
        known = [entry.name for entry in fields(cls)]
        for key in entries.keys() - set(known):
            hint = did_you_mean(key, known) or f" The keys are: {', '.join(known)}."
            raise InputError(f"{path}: unknown key '{key}'.{hint}")
        try:
            return cls(**entries)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None


def check_channel(name: str) -> str:
    known = [*LABELS, *CHANNELS]
    if name not in known:
        hint = did_you_mean(name, known) or f" The channels are: {', '.join(known)}."
        raise InputError(f"Unknown channel '{name}'.{hint}")
    return name


def _by_channel(name: str, entries: Any) -> dict[str, str]:
    if not isinstance(entries, Mapping):
        raise InputError(f"{name} must pair channels with text, as in 'power: …'.")
    return {check_channel(str(key).strip().lower()): str(text) for key, text in entries.items()}

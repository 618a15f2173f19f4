"""The `aero` command. Each subcommand is the function `command` in the module of its name."""

import inspect
import io
import os
import re
import sys
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from contextlib import suppress
from importlib import import_module
from typing import Annotated, Any, NoReturn

import typer

from aero import __version__
from aero.cli.output import say
from aero.core.errors import InputError

COMMANDS = {
    "list": "The bundled rotors and airfoils, or the details of one rotor.",
    "curve": "CP, CT and power over tip-speed ratio and wind.",
    "loads": "Angle of attack and blade loads at one operating point.",
    "load-cases": "The loads that size a blade, a strut and a tower.",
    "polar": "Lift, drag and moment of an airfoil.",
    "schedule": "The best rotor speed in each wind, within the turbine's limits.",
    "energy": "Annual energy at a site.",
    "control": "Compare start/stop algorithms on a wind record.",
    "field": "Turn a turbine's logs into measured curves.",
    "wake": "The wake of a rotor, or its response to changing wind.",
    "simulate": "Run a turbine through time: turbulent wind, gusts and its controller.",
    "sweep": "Solve a grid or a Latin hypercube of designs.",
    "optimize": "Find the design of highest CP or annual energy.",
    "compare": "Which of two designs is the better, and how sure that is.",
    "report": "One HTML page on a design, or on two side by side.",
    "calibrate": "Fit what you do not know of a rotor to its measured curve.",
    "convert": "Write a rotor or a polar in another format.",
    "validate": "Score the predictions against measurements.",
}


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"rotor-aero {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Aerodynamics of vertical- and horizontal-axis wind turbines."""


def _unwrapped(command: object) -> str:
    """Its docstring with each paragraph on one line, for the terminal to wrap at its own width."""
    return re.sub(r"(?<!\n)\n(?!\n)", " ", inspect.getdoc(command) or "")


def _escape_markup(command: Any) -> None:
    """Rich would take a unit in brackets, such as [kW], for a style."""
    from rich.markup import escape

    for part in (command, *command.params):
        if getattr(part, "help", None):
            part.help = escape(part.help)


def _application(words: list[str]) -> Any:
    app = typer.Typer(callback=_root, add_completion=False, no_args_is_help=True)
    for name, summary in COMMANDS.items():
        if name in words[:2]:  # the others are only listed, which spares their imports
            module = import_module(f"aero.cli.{name.replace('-', '_')}")
            app.command(name, help=_unwrapped(module.command), short_help=summary)(module.command)
        else:
            app.command(name, help=summary)(lambda: None)
    group: Any = typer.main.get_command(app)
    if "--help" in words and app.rich_markup_mode:
        for command in group.commands.values():
            _escape_markup(command)
    return group


def _stop(message: str, status: int) -> NoReturn:
    """Exit with one message. Python would add a traceback for output that it cannot flush."""
    with suppress(OSError):
        for line in f"aero: {message}".splitlines() if message else ():
            say(line, sys.stderr)
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    sys.exit(status)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run one command and exit: 0 when it worked, 2 for bad input, 1 if the system failed it."""
    words = [*(sys.argv[1:] if arguments is None else arguments)]
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:  # closed by the caller
            setattr(sys, name, io.StringIO())
        elif hasattr(stream, "reconfigure"):  # a legacy console cannot encode λ
            stream.reconfigure(errors="backslashreplace")
    try:
        try:
            _application(words)(words, prog_name="aero")
        finally:
            sys.stdout.flush()
    except InputError as error:
        _stop(str(error), 2)
    except BrokenPipeError:  # as with `aero … | head`
        _stop("", 1)
    except OSError as error:
        place = f" ({error.filename})" if error.filename else ""
        _stop(f"{error.strerror or error}{place}. The output is not complete.", 1)
    except MemoryError:
        _stop("There is not enough memory. Ask for fewer points, or split the input.", 1)
    except BrokenExecutor:
        _stop("A worker process was killed, perhaps for lack of memory. Try fewer --workers.", 1)
    except KeyboardInterrupt:
        _stop("", 130)

"""The commands, their options and their exit codes."""

from __future__ import annotations

import argparse
import os
import signal
import sys
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ... import __version__
from ..scenario import SAMPLE, InputError
from .display import Display, JsonLines, Terminal

if TYPE_CHECKING:
    from ..studies.result import Result

BAD_INPUT, CANCELLED = 2, 130
COMMANDS = {
    "demo": "Run the Senegal sample: thiof on the Petite Côte, with candidate reserves and a reef.",
    "affinity": "Map depth, temperature and biotic affinity on the model's grid.",
    "simulate": "Run one plan of reserves and reefs against its baseline.",
}


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    display: Display = JsonLines() if options.progress == "json" else Terminal(options.progress == "auto")
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that a half-written folder is cleared
    if options.with_parent:
        # The pipe moves off standard input: on Windows, libraries hang as they load while that is being read.
        pipe = os.dup(0)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        threading.Thread(target=_stop_with_parent, args=(pipe,), daemon=True).start()
    try:
        display.finish(_run(options, display))
    except InputError as error:
        display.fail(str(error))
        return BAD_INPUT
    except MemoryError:
        display.fail("The computer ran out of memory. Raise map.cell_km, or narrow map.extent.")
        return BAD_INPUT
    except KeyboardInterrupt:
        display.fail("Cancelled. Earlier results are untouched.")
        return CANCELLED
    except BrokenPipeError:  # nobody is reading any more
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return CANCELLED
    return 0


def _run(options: argparse.Namespace, display: Display) -> Result:
    # Imported here, so that help and a faulty scenario do not wait for numba and GDAL to load.
    from ..studies.scenario_file import load_scenario, parse_override

    scenario = load_scenario(options.scenario, dict(map(parse_override, options.set)))
    display({"event": "progress", "percent": 0, "text": "Starting the engine"})
    from ..studies.affinity import affinity
    from ..studies.simulate import simulate

    return (affinity if options.command == "affinity" else simulate)(scenario, options.out, display)


def _stop_with_parent(pipe: int) -> None:
    """The pipe closes when the program that holds it ends, even by a crash."""
    while os.read(pipe, 1024):
        continue
    signal.raise_signal(signal.SIGTERM)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="spillover",
        description="If we close this water, or sink a reef here, what happens to the fish and the catch?",
        epilog="Start with: spillover demo",
    )
    parser.add_argument("--version", action="version", version=f"spillover {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, purpose in COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=purpose)
        if name == "demo":
            command.set_defaults(scenario=SAMPLE)
        else:
            command.add_argument("scenario", type=Path, metavar="SCENARIO", help="a scenario file (TOML)")
        command.add_argument(
            "--out",
            type=Path,
            metavar="DIR",
            default="spillover-demo" if name == "demo" else "spillover-results",
            help="the folder for the results (default: %(default)s)",
        )
        command.add_argument(
            "--set",
            action="append",
            default=[],
            metavar="TABLE.KEY=VALUE",
            help="override a setting, such as run.years=30; with no value, clear it. May be repeated",
        )
        command.add_argument(
            "--progress",
            choices=("auto", "json", "none"),
            default="auto",
            help="a bar on a terminal (auto), one JSON object per line for other programs (json), or none",
        )
        command.add_argument("--with-parent", action="store_true", help=argparse.SUPPRESS)
    return parser

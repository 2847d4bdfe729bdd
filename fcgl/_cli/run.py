"""`fcgl run`."""

import argparse
import json
import sys
from contextlib import redirect_stdout

from fcgl._base.diagnostics import RunError
from fcgl._cli import outputs
from fcgl._cli.check import checked_program
from fcgl._cli.executors import executor_for
from fcgl._cli.main import CHECK_FAILED, DONE, drop_output
from fcgl._cli.progress import progress_line
from fcgl._output.results import Results


def main(options: argparse.Namespace) -> int:
    try:
        # What a plugin prints must not spoil the JSON.
        with redirect_stdout(sys.stderr):
            program = checked_program(options)
            if _wants_files(options):
                outputs.prepare(options)
            with executor_for(options) as executor, progress_line(sys.stderr) as progress:
                results = program.run(only=options.only, progress=progress, executor=executor)
    except RunError as found:
        if found.results is not None:
            _report(found.results, options)
        raise
    _report(results, options)
    if skipped := len(program._module.statements("check")) - len(results.checks):
        print(f"note: --only leaves out {skipped} of the checks", file=sys.stderr)
    return DONE if results.passed else CHECK_FAILED


def _report(results: Results, options: argparse.Namespace) -> None:
    if options.json and (results or not results._failures):
        _show(json.dumps(results.to_dict(), indent=2, allow_nan=False))
    elif results or results.checks:
        from fcgl._output.text import render

        _show(render(results))
    elif not results._failures:
        print("nothing to run: the file has no scenario, analysis or check", file=sys.stderr)
    if _wants_files(options):
        outputs.write(results, options)


def _show(text: str) -> None:
    try:
        print(text, flush=True)
    except BrokenPipeError:
        # The files and the exit code still count.
        drop_output()


def _wants_files(options: argparse.Namespace) -> bool:
    return bool(options.html or options.csv or options.plot)

"""`fcgl check`."""

import argparse
import sys
from pathlib import Path

from fcgl._base.diagnostics import error, printable, whole
from fcgl._base.monitor import Monitor
from fcgl._cli.main import DONE
from fcgl._evaluation.files import Files
from fcgl._plugin.registry import Registry
from fcgl._program.program import Program, read_source, source_from


def checked_program(options: argparse.Namespace) -> Program:
    settings = []
    for setting in options.set:
        key, equals, expression = setting.partition("=")
        if not equals:
            hint = "for example --set 'hull.load.range=650 MPa'"
            raise error(whole("--set", setting), "expected KEY=EXPR", hint)
        settings.append((key, expression))
    if options.file == "-":
        source = source_from(sys.stdin.buffer, "<stdin>")
    else:
        source = read_source(options.file)
    files = Files(Path(source.name).parent, confined=False)
    program = Program(source, files, Registry(), Monitor(), settings, is_kept=False)
    for warning in program.warnings:
        print(warning, end="\n\n", file=sys.stderr)
    return program


def main(options: argparse.Namespace) -> int:
    program = checked_program(options)
    for warning in program._idle_settings():
        print(warning, end="\n\n", file=sys.stderr)
    print(printable(f"{options.file}: no errors; {len(program.names)} to run"))
    return DONE

"""The command line's grammar, put together from the commands."""

import argparse
from importlib import import_module
from typing import NoReturn

from interim import __version__
from interim.errors import InputError
from interim_app.cli import commands
from interim_app.cli.flags import ABOUT_TABLES


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def build_parser() -> argparse.ArgumentParser:
    about = "Stable matching with interviews."
    parser = _Parser(prog="interim", description=about, epilog=ABOUT_TABLES)
    parser.add_argument("--version", action="version", version=f"interim {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name in commands.COMMANDS:
        command = import_module(f"{commands.__name__}.{name}")
        subparser = subparsers.add_parser(
            name,
            help=command.SUMMARY,
            description=command.SUMMARY[0].upper() + command.SUMMARY[1:] + ".",
            argument_default=argparse.SUPPRESS,  # the Python functions hold the defaults
            allow_abbrev=False,  # or a later flag could break an abbreviation
        )
        command.add_arguments(subparser)
        subparser.set_defaults(command=command)
    return parser

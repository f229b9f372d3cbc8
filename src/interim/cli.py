"""The entry point of the `interim` command, whose code is in `interim_app.cli`."""

from collections.abc import Sequence


def main(argv: Sequence[str] | None = None) -> int:
    from interim_app import cli

    return cli.main(argv)

"""One file a command, with a `SUMMARY`, `add_arguments(parser)` and `run(**arguments)`.

`run` returns the exit status. Each flag is named after the Python argument that it sets. Import
Polars and Numba only inside `run`, so that `--help` stays quick.
"""

COMMANDS = ("simulate", "generate", "replay", "next", "check", "convert", "match", "serve")

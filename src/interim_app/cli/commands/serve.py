"""`interim serve`."""

import tempfile
import threading
import webbrowser
from argparse import ArgumentParser
from pathlib import Path

SUMMARY = "run a season in your browser, on this computer only"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    about = "where the season's workbooks are kept (default: the current folder)"
    add("folder", type=Path, nargs="?", default=Path(), metavar="FOLDER", help=about)
    add("--port", type=int, metavar="N", help="the port to listen on (default: any free one)")
    add("--no-browser", action="store_true", help="only print the address, and open no browser")


def run(folder: Path, port: int = 0, no_browser: bool = False) -> int:
    from interim_app.web.server import create_server

    server, address = create_server(folder, port)
    tempfile.tempdir = str(folder.resolve())  # uploads and workbooks pass through temporary files
    print(f"Your season is at {address}")
    print(f"It is saved in {folder.resolve()}")
    print("Keep this window open while you work. Press Ctrl-C to stop.", flush=True)
    if not no_browser:  # in a thread, since some browsers return only when they are closed
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    server.run()
    return 0

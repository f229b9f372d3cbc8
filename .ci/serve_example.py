"""Start an installed `interim serve`, to show that its templates and example came with it."""

import re
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener


def main(interim: str) -> None:
    command = [interim, "serve", "season", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            found = (re.search(r"http://127\.0\.0\.1:\S+/", line) for line in server.stdout)
            address = next(filter(None, found))[0]
            fetch = build_opener(ProxyHandler({})).open
            assert b"Harbour Clinic" in fetch(f"{address}lists", b"example=", timeout=60).read()
            assert fetch(f"{address}static/page.css", timeout=60).read()
        finally:
            server.terminate()


if __name__ == "__main__":
    main(sys.argv[1])

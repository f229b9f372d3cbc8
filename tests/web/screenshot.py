"""Draw the README's picture: the example's first wave. Run `python tests/web/screenshot.py`."""

import tempfile
from pathlib import Path

from serving import chromium, press, serving

PICTURE = Path(__file__).parents[2] / "docs/images/season.png"


def main():
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder)) as address:
        with chromium() as browser:
            page = browser.new_page(
                viewport={"width": 1100, "height": 800}, device_scale_factor=1.5
            )
            page.set_default_timeout(0)
            page.goto(address)
            for button in "Start from the example", "Looks right", "Plan wave 1":
                press(page, button)
            page.mouse.move(0, 0)
            page.screenshot(path=PICTURE)


if __name__ == "__main__":
    main()

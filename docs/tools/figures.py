"""Make the manual's figures, the tutorial's printed results and its notebook.

    python -m docs.tools.figures [PAGE ...]

A picture `figures/NAME.png` on a page is either a sketch in `sketches.py`, or the file NAME.png
that a page's examples write, or a script of `examples/papers/` that it links to. A block
fenced as `output` holds what the one before it prints.
Name pages, such as `tutorial` or `wakes`, to make only theirs.
"""

import io
import os
import re
import runpy
import sys
from contextlib import chdir, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

import aero
from aero.cli import main as aero_main
from docs.tools import pages
from docs.tools.sketches import SKETCHES

SHRINK = 0.6  # from the plots' 200 dots an inch
COLOURS = 256
NEARLY_WHITE = 246  # Pillow matches coarsely, and would give such a colour to the background
GREYS = (255, 244, 236, 228, 220, 208, 192, 176)


def run_aero(words: list[str]) -> str:
    try:
        with redirect_stdout(io.StringIO()) as printed:
            aero_main(words)
    except SystemExit as stop:
        if stop.code:
            raise
    return printed.getvalue()


def scripts(text: str) -> list[Path]:
    """The scripts of the published studies that a page links to."""
    return [pages.DOCS.parent / path for path in re.findall(r"examples/papers/\w+\.py", text)]


def own_pictures(text: str) -> list[str]:
    """The pictures of a page, without those that it borrows from another page's examples."""
    examples = "".join(block.body for block in pages.blocks(text))
    examples += "".join(script.read_text(encoding="utf-8") for script in scripts(text))
    shown = pages.PICTURE.findall(text)
    return [name for name in shown if Path(name).stem in SKETCHES or name in examples]


def make(page: Path) -> None:
    """Run as much of a page as its pictures need, in the current folder, and keep them."""
    text = page.read_text(encoding="utf-8")
    pictures = [Path(name) for name in own_pictures(text)]
    for picture in pictures:
        if sketch := SKETCHES.get(picture.stem):
            aero.plot.save(sketch(), picture)
    for script in scripts(text) if pictures else ():
        runpy.run_path(str(script))

    names, printed, renewed = {"__name__": "__main__"}, io.StringIO(), text
    shows_output = "```output" in text
    for block in pages.blocks(text):
        missing = [picture.name for picture in pictures if not picture.exists()]
        if block.language == "output":
            old = text[slice(*block.span)]
            renewed = renewed.replace(old, f"```output\n{printed.getvalue()}```", 1)
        elif missing or shows_output:
            if block.commands:
                drawing = [line for line in block.commands if any(n in line for n in missing)]
                block = block._replace(body="\n".join(drawing))
            with redirect_stdout(io.StringIO()) as printed:
                pages.run_block(block, page, names, run_aero)
    if renewed != text:
        page.write_text(renewed, encoding="utf-8")
    for picture in pictures:
        keep(picture)


def keep(picture: Path) -> None:
    """A small copy, for the repository."""
    with Image.open(picture) as whole:
        size = (round(SHRINK * whole.width), round(SHRINK * whole.height))
        small = whole.convert("RGB").resize(size, Image.Resampling.LANCZOS)
    target = pages.DOCS / "figures" / picture.name
    # The greys are given, since a pale one that takes the nearest hue tints a whole grid.
    hues = small.quantize(COLOURS - len(GREYS), Image.Quantize.MAXCOVERAGE).getpalette() or []
    hues = [255 if level > NEARLY_WHITE else level for level in hues]
    palette = Image.new("P", (1, 1))
    palette.putpalette([grey for grey in GREYS for _ in "RGB"] + hues)
    small.quantize(palette=palette, dither=Image.Dither.NONE).save(target, optimize=True)
    print(f"{picture.name}: {target.stat().st_size // 1000} kB")


def main(chosen: list[str]) -> None:
    os.environ.pop("AERO_DATA", None)  # a reader does not have it
    for page in sorted(pages.DOCS.rglob("*.md")):
        if not chosen or page.stem in chosen:
            with TemporaryDirectory() as folder, chdir(folder):
                make(page)
    story = pages.TUTORIAL.read_text(encoding="utf-8")
    pages.NOTEBOOK.write_text(pages.notebook(story), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])

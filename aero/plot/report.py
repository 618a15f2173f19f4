"""A self-contained HTML page. All text is escaped and figures are embedded.

write_report("report.html", "Title", [heading("Fit"), table(columns), image(figure, "CP")])
"""

import base64
import io
from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NewType

from aero.core.cells import html_table
from aero.core.files import write_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Html = NewType("Html", str)

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1b1f23; max-width: 62em; margin: 2em auto;
  padding: 0 1em; overflow-wrap: anywhere; }
h1 { font-size: 1.9em; line-height: 1.2; margin-bottom: 0.4em; }
h2 { font-size: 1.3em; color: #005a8d; border-bottom: 1px solid #c9d6de; margin-top: 1.8em; }
h3 { font-size: 1.05em; }
.wide { overflow-x: auto; margin: 1em 0; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: 0.2em 0.8em; border-bottom: 1px solid #ddd; text-align: left; }
th { border-bottom: 2px solid #444; vertical-align: bottom; }
.number { text-align: right; white-space: nowrap; }
th.number { white-space: normal; }
.marked { background: #fde3d4; }
figure { margin: 1em 0; }
figcaption { color: #555; font-size: 0.9em; }
img { max-width: 100%; }
pre { background: #f4f6f8; padding: 0.7em; font-size: 0.85em; white-space: pre-wrap; }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(10em, 1fr)); gap: 0.5em; }
.tiles div { background: #eef4f8; border-radius: 4px; padding: 0.6em 0.7em; }
.tiles dt { color: #555; font-size: 0.85em; }
.tiles dd { margin: 0; font-size: 1.15em; font-weight: 600; }
aside { border-left: 4px solid #888; background: #f5f5f5; margin: 1em 0; padding: 0.5em 0.9em; }
aside ul { margin: 0.2em 0; padding-left: 1.2em; }
.warning { border-color: #d55e00; background: #fdf1e8; }
.verdict { border-color: #0072b2; background: #eef4f8; }
@page { margin: 16mm; }
@media print {
  body { font-size: 9.5pt; margin: 0; padding: 0; max-width: none; print-color-adjust: exact; }
  h2, h3 { break-after: avoid; }
  figure, aside, tr, .tiles, .short { break-inside: avoid; }
  img { width: auto; max-height: 105mm; }
  h2 + p { break-after: avoid; }
  .wide { overflow: visible; }
  .tiles { grid-template-columns: repeat(3, 1fr); }
}
"""
_SHORT_TABLE = 25  # rows, which print on one page
_IMAGE_DPI, _SHOWN_DPI = 150, 96


def heading(text: str, level: int = 2) -> Html:
    return Html(f"<h{level:d}>{escape(text)}</h{level:d}>")


def paragraph(text: str) -> Html:
    return Html(f"<p>{escape(text)}</p>" if text else "")


def listing(text: str) -> Html:
    return Html(f"<pre>{escape(text)}</pre>")


def tiles(figures: Mapping[str, str]) -> Html:
    """A few figures, each under its name."""
    pairs = (f"<div><dt>{escape(k)}</dt><dd>{escape(v)}</dd></div>" for k, v in figures.items())
    return Html(f'<dl class="tiles">{"".join(pairs)}</dl>')


def callout(
    title: str, items: Iterable[str], kind: Literal["warning", "verdict", "lacking"]
) -> Html:
    return Html(f'<aside class="{kind}"><strong>{escape(title)}</strong>{bullets(items)}</aside>')


def bullets(items: Iterable[str]) -> Html:
    return Html("<ul>" + "".join(f"<li>{escape(item)}</li>" for item in items) + "</ul>")


def table(
    columns: Mapping[str, Iterable[Any]],
    *,
    units: Mapping[str, str] | None = None,
    marked: Iterable[bool] = (),
) -> Html:
    """Columns of equal length. Rows for which `marked` is true stand out."""
    text = html_table(columns, units, marked)
    short = " short" * (text.count("<tr") <= _SHORT_TABLE)
    return Html(f'<div class="wide{short}">{text}</div>')


def image(figure: "Figure", caption: str = "") -> Html:
    from aero.plot.style import styled

    png = io.BytesIO()
    with styled():
        figure.savefig(png, format="png", dpi=_IMAGE_DPI)
    data = base64.b64encode(png.getvalue()).decode("ascii")
    return Html(
        f'<figure><div class="wide"><img alt="{escape(caption)}" '
        f'width="{_SHOWN_DPI * figure.get_figwidth():.0f}" src="data:image/png;base64,{data}">'
        "</div>"
        f"<figcaption>{escape(caption)}</figcaption></figure>"
    )


def write_report(path: str | Path, title: str, parts: Iterable[Html]) -> None:
    head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
    head += f"<title>{escape(title)}</title><style>{_STYLE}</style>"
    body = "\n".join([heading(title, 1), *parts])
    page = f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>\n{body}\n</body></html>\n'
    write_text(path, page)

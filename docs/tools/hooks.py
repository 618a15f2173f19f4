"""What MkDocs fills in from the package as it builds the site.

`<!-- conditions -->` becomes the table of operating conditions, and `<!-- names: MODULE -->` the
docstrings of that module's public names. The glossary's abbreviations become tooltips.
"""

import html
import re
import sys
from pathlib import Path
from typing import Any

import griffe
from latex2mathml.converter import convert
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT))

from aero.solver.conditions import markdown_table  # noqa: E402
from docs.tools import reference  # noqa: E402

_EQUATION = re.compile(r'<(div|span) class="arithmatex">\\[\[(](.*?)\\[\])]</\1>', re.DOTALL)
_TAG = re.compile(r"\\tag\{([^}]*)\}")


def on_files(files: Files, config: Any) -> Files:
    """The worked examples lie outside the manual's folder, but its pages link to them."""
    for script in sorted((ROOT / "examples").rglob("*.py")):
        place = script.relative_to(ROOT).as_posix()
        files.append(File.generated(config, place, abs_src_path=str(script)))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    markdown = markdown.replace("<!-- conditions -->", markdown_table())
    markdown = re.sub(r"<!-- names: ([\w.]+) -->", lambda found: reference.page(found[1]), markdown)
    markdown = markdown.replace("../examples/", "examples/")
    markdown = re.sub(r"(?<=\d) %", "\N{NO-BREAK SPACE}%", markdown)
    return f"{markdown}\n\n{_abbreviations()}"


def on_page_content(content: str, **_: Any) -> str:
    """Equations become MathML, which browsers set without a script from the network."""
    return _EQUATION.sub(_typeset, content)


def _typeset(found: re.Match[str]) -> str:
    tex = html.unescape(found[2])
    if found[1] == "span":
        return convert(tex)
    number = "".join(f"<span>({tag})</span>" for tag in _TAG.findall(tex))
    return f'<div class="equation">{convert(_TAG.sub("", tex), display="block")}{number}</div>'


def _abbreviations() -> str:
    glossary = (ROOT / "docs/reference/glossary.md").read_text(encoding="utf-8")
    section = glossary.partition("## Abbreviations")[2].partition("\n## ")[0]
    rows = re.findall(r"^\| ([A-Z]{2,}\d?) \| ([^|:]+)", section, re.MULTILINE)
    return "\n".join(f"*[{short}]: {long.strip()}" for short, long in rows)


class Examples(griffe.Extension):
    """Griffe, which reads the docstrings, sets code only under the heading `Examples:`."""

    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring:
            obj.docstring.value = obj.docstring.value.replace("\nExample:\n", "\nExamples:\n")

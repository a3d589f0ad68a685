"""A program's source and assembly beside their cycles, as text and as HTML."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import NamedTuple

from bayeslope_kit.firmware import cores
from bayeslope_kit.firmware.cores import CORES, Counts, Image

CELL = "cell.c"
_HONEST = "Instructions are counted on an emulator; cycles, time and energy are modelled."
_MOST_FUNCTIONS = 6
_CODE = "font-family:var(--jp-code-font-family,monospace);font-size:.93em;white-space:pre"


class Row(NamedTuple):
    numbers: tuple[str, ...]
    code: str
    share: float = 0.0  #: of all cycles, shown as a bar behind the code
    is_aside: bool = False


@dataclass(frozen=True, repr=False)
class Listing:
    """Some sentences, and code with columns of numbers to its left."""

    title: str
    sentences: Sequence[str]
    headings: tuple[str, ...] = ()
    rows: Sequence[Row] = ()

    def __repr__(self) -> str:
        rows = [Row(self.headings, ""), *self.rows] if self.rows else []
        widths = [max(map(len, column)) for column in zip(*(r.numbers for r in rows), strict=True)]
        lines = ["  ".join([*map(str.rjust, row.numbers, widths), row.code]) for row in rows]
        return "\n".join(line.rstrip() for line in (self.title, *self.sentences, *lines))

    def _repr_html_(self) -> str:
        return _framed(f"<div><b>{escape(self.title)}</b></div>{self._body()}")

    def folded(self) -> str:
        """As HTML that opens on a click."""
        title = f'<summary style="cursor:pointer;display:list-item">{escape(self.title)}</summary>'
        return _framed(f"<details>{title}{self._body()}</details>")

    def _body(self) -> str:
        # A grid, since a notebook's own style would stripe and right-align a table.
        cells = [
            f'<span style="opacity:.7;text-align:right">{escape(h)}</span>' for h in self.headings
        ]
        cells.append("<span></span>")
        for numbers, code, share, is_aside in self.rows:
            cells += [f'<span style="{_CODE};text-align:right">{escape(n)}</span>' for n in numbers]
            bar = f"linear-gradient(90deg,#e69f0066 {share:.1%},transparent 0)"
            look = "opacity:.7;font-style:italic" if is_aside else f"background:{bar}"
            cells.append(f'<span style="{_CODE};{look}">{escape(code)}</span>')
        grid = (
            f"display:grid;grid-template-columns:repeat({len(self.headings)},max-content) 1fr;"
            "gap:0 1.2em;margin-top:.4em;line-height:1.4;overflow-x:auto"
        )
        sentences = "".join(f"<div>{escape(sentence)}</div>" for sentence in self.sentences)
        return f'{sentences}<div style="{grid}">{"".join(cells)}</div>'


def _framed(content: str) -> str:
    # A translucent tint under the page's own text colour suits light and dark themes.
    return (
        '<div class="bk-listing tex2jax_ignore mathjax_ignore" style="background:#7f8c9a14;'
        "border-left:4px solid #7f8c9a;padding:.6em 1em;border-radius:4px;line-height:1.55;"
        f'max-width:62em;margin-bottom:.3em">{content}</div>'
    )


def contents(image: Image) -> Listing:
    """What a program offers."""
    title = (
        f"C for the {CORES[image.core]}: {image.code_bytes:,} bytes of code, "
        f"{image.data_bytes:,} of data"
    )
    calls = [f"  {name}({', '.join(s.parameters)})" for name, s in image.signatures.items()]
    return Listing(title, calls)


def profile(title: str, image: Image, counts: Counts, seconds: float, energy_uj: float) -> Listing:
    """The cost of a call, and of each line of the cell."""
    sentences = [
        f"{counts.cycles:,} cycles for {counts.instructions:,} instructions: "
        f"{_figure(1e6 * seconds)} µs and {_figure(energy_uj)} µJ.",
        f"{counts.code_bytes:,} bytes of code, {counts.data_bytes:,} of data and "
        f"{counts.stack_bytes:,} of stack.",
    ]
    if len(counts.by_function) > 1:
        dearest = list(counts.by_function.items())[:_MOST_FUNCTIONS]
        shares = ", ".join(f"{name} {_percent(cycles, counts)}" for name, cycles in dearest)
        sentences.append(f"Dearest functions: {shares}.")
    rows = []
    for line, text in enumerate(image.sources[CELL].split("\n"), 1):
        cycles = counts.by_line.get((CELL, line), 0)
        cost = (f"{cycles:,}", _percent(cycles, counts)) if cycles else ("", "")
        if text.strip():
            rows.append(Row((*cost, str(line)), text.expandtabs(4), cycles / counts.cycles))
    return Listing(title, [*sentences, _HONEST], ("cycles", "share", "line"), rows)


def assembly(image: Image, counts: Counts | None = None) -> Listing:
    """The cell's own instructions, each run of them under the line that it came from."""
    names = {address: name for name, (address, _) in image.symbols.items()}
    headings = ("runs", "cycles", "address") if counts else ("address",)
    blank, rows, shown = ("",) * len(headings), [], 0
    texts = cores.assembly(image)
    first = min(texts)
    for address, text in texts.items():
        _, _, file, line = image.place(address)
        if not line:
            continue
        if address in names:
            rows.append(Row(blank, f"{names[address]}:"))
        if line != shown or address in names:
            rows.append(Row(blank, f"  # {line}: {image.source_line(file, line).strip()}", 0, True))
        runs, cycles = counts.by_address.get(address, (0, 0)) if counts else (0, 0)
        numbers = (f"{runs:,}", f"{cycles:,}", f"{address - first:04x}")[-len(headings) :]
        rows.append(Row(numbers, f"    {text}", cycles / counts.cycles if counts else 0))
        shown = line
    has_routines = any(not place.line for place in image.places)
    notes = ["The compiler's own routines are left out."] if has_routines else []
    return Listing("Assembly", [*notes, _HONEST] if counts else notes, headings, rows)


def _percent(cycles: int, counts: Counts) -> str:
    share = 100 * cycles / counts.cycles
    return f"{share:.0f} %" if share >= 0.5 else "<1 %"


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"

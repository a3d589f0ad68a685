"""Tables as HTML that carries its own style, and takes its colours from the page's theme."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from html import escape

from bayeslope_kit.energy import FITTED
from bayeslope_kit.evaluation import (
    METRIC_TITLES,
    Comparison,
    Row,
    column_titles,
    method_name,
    metric_rows,
)
from bayeslope_kit.plots import ACCENT, COLOURS

_SHAPES = {"reward": "▲", "bayeslope": "■", "adaptive": "●", "sleepecg": "▼"}

# The doubled class outweighs JupyterLab's striped, fixed-width style for rendered tables.
_STYLE = """<style>
table.bk-table.bk-table { width: 100%; margin: 0; border-collapse: collapse; table-layout: auto;
  color: inherit; font-size: inherit; line-height: 1.3; font-variant-numeric: tabular-nums; }
table.bk-table.bk-table tr, table.bk-table.bk-table tr:hover { background: none; }
table.bk-table.bk-table :is(th, td) { padding: .35em .6em; text-align: right; vertical-align: top;
  border: 0; border-bottom: 1px solid #8884; }
table.bk-table.bk-table td, table.bk-table.bk-table tbody th { white-space: nowrap; }
table.bk-table.bk-table tr > :first-child { padding-left: 0; text-align: left; }
table.bk-table.bk-table th { font-weight: 600; }
table.bk-table.bk-table thead th { vertical-align: bottom; font-size: .9em; }
table.bk-table.bk-table caption { caption-side: bottom; padding: .5em 0 0; text-align: left; }
table.bk-table.bk-table :is(small, caption) { color: inherit; opacity: .75; font-size: .88em; }
table.bk-table.bk-table small { display: block; font-weight: 400; }
table.bk-table.bk-table tbody th small { padding-left: 1.3em; }
table.bk-totals.bk-totals td:last-child { font-weight: 650; }
.bk-mark { display: inline-block; width: 1.15em; font-weight: 400; }
</style>"""


def mark(method: str) -> str:
    """A method's marker, in its colour, as the plots draw it."""
    shape, colour = _SHAPES.get(method, "◆"), COLOURS.get(method, ACCENT)
    return f'<span class="bk-mark" aria-hidden="true" style="color:{colour}">{shape}</span>'


def table(
    titles: Sequence[str], rows: Iterable[Sequence[str]], caption: str = "", *, totals: bool = False
) -> str:
    """Cells are HTML, and the first of each row is its heading. Titles and caption are text."""
    head = "".join(f'<th scope="col">{escape(title)}</th>' for title in titles)
    body = "".join(
        f'<tr><th scope="row">{name}</th>{"".join(f"<td>{cell}</td>" for cell in cells)}</tr>'
        for name, *cells in rows
    )
    foot = f"<caption>{escape(caption)}</caption>" if caption else ""
    style = "bk-table bk-totals" if totals else "bk-table"
    return (
        f'{_STYLE}<table class="{style}">{foot}'
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    )


def _figure(cell: str) -> str:
    mean, _, sd = cell.replace("-", "−").partition(" ± ")
    return f'{mean} <span class="bk-sd">± {sd}</span>' if sd else mean or "–"


def _cells(row: Row) -> list[str]:
    cells = [mark(row.method) + escape(row.name), *(_figure(cell) for cell in row.ours)]
    if not any(row.published):
        return cells
    below = zip(cells, ["published", *map(_figure, row.published)], strict=True)
    return [f"{ours}<small>{theirs}</small>" for ours, theirs in below]


def scoring(comparison: Comparison) -> str:
    """Its provenance, which names only the standard rule, with whichever rule it uses."""
    return comparison.provenance + (
        ", counting all labelled beats" if comparison.rule == "all" else ""
    )


def comparison_table(comparison: Comparison, metric: str) -> str:
    """One metric by method and phase, with the paper's published figure under each of ours."""
    rows, ours = metric_rows(comparison, metric), scoring(comparison)
    if metric == "energy_mj":
        origin = (comparison.cycles or FITTED).origin
        ours = f"modelled, from {origin} and triggers {comparison.cohort.provenance}"
    caption = f"Ours: {ours}; {comparison.preset} preset."
    if any(any(row.published) for row in rows):
        caption += " Published: by the paper, on its own 20 subjects."
    caption = " ".join([caption, *comparison.cohort.notes])
    titles = [METRIC_TITLES[metric], *column_titles(comparison)]
    return table(titles, map(_cells, rows), caption, totals=True)


def totals_table(comparison: Comparison, titles: Mapping[str, str]) -> str:
    """Several metrics, given with their titles, for each method over the whole cohort."""
    totals = [{row.method: row.ours[-1] for row in metric_rows(comparison, m)} for m in titles]
    if len(comparison.cohort) == 1 and "energy_mj" in titles:  # whose SD is across recordings
        energies = totals[list(titles).index("energy_mj")]
        energies |= {method: cell.partition(" ± ")[0] for method, cell in energies.items()}
    rows = (
        [mark(method) + escape(method_name(method)), *(_figure(t.get(method, "")) for t in totals)]
        for method in comparison.methods
    )
    caption = f"{comparison.preset.title()} preset; {scoring(comparison)}."
    return table(["", *titles.values()], rows, " ".join([caption, *comparison.cohort.notes]))

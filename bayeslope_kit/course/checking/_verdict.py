"""The outcome of a check, as text and as HTML."""

from __future__ import annotations

import base64
import re
from dataclasses import dataclass
from html import escape
from typing import Literal

Status = Literal["passed", "unfinished", "wrong", "crashed", "unknown", "unavailable"]

# The symbol and the words tell outcomes apart without the colour.
_LOOK = {
    "passed": ("✓", "Correct", "#009e73"),
    "unfinished": ("✎", "Your turn", "#7f8c9a"),
    "wrong": ("✗", "Not yet", "#e69f00"),
    "crashed": ("✗", "Stopped by an error", "#d55e00"),
    "unknown": ("?", "Cannot check this", "#7f8c9a"),
    "unavailable": ("?", "Cannot be checked on this computer", "#7f8c9a"),
}
_CODE = "font-family:var(--jp-code-font-family,monospace);font-size:.93em;color:inherit"
_WRAPPED = "white-space:pre-wrap;overflow-wrap:anywhere"


@dataclass(frozen=True, repr=False)
class Verdict:
    """What `check` found. `passed` says whether the answer is right."""

    name: str
    status: Status
    message: str
    details: tuple[tuple[str, str], ...] = ()  #: a label and a value for each row
    hint: str = ""
    png: bytes = b""  #: a picture of what went wrong, at double resolution

    @property
    def passed(self) -> bool:
        return self.status == "passed"

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        symbol, title, _ = _LOOK[self.status]
        lines = [f"{symbol} {title}: {self.name}", f"  {self.message}"]
        for label, value in self.details:
            lines.append(f"    {label + ':':<10} " + value.replace("\n", "\n" + 15 * " "))
        if self.hint:
            lines.append(f"  Hint: {self.hint}")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        symbol, title, colour = _LOOK[self.status]
        rows = "".join(
            f'<span style="opacity:.75">{escape(label)}</span>'
            f'<span style="{_CODE};{_WRAPPED}">{escape(value)}</span>'
            for label, value in self.details
        )
        grid = "display:grid;grid-template-columns:auto 1fr;gap:0 1em;align-items:baseline"
        table = f'<div style="{grid};margin:.4em 0">{rows}</div>' if rows else ""
        hint = f"<div><b>Hint.</b> {_prose(self.hint)}</div>" if self.hint else ""
        if self.png:
            source = f"data:image/png;base64,{base64.b64encode(self.png).decode()}"
            style = "width:100%;max-width:760px;margin:.4em 0;border-radius:4px"
            table += f'<img src="{source}" alt="Your answer beside ours" style="{style}">'
        # A translucent tint under the page's own text colour suits light and dark themes.
        return (
            f'<div class="bk-verdict bk-{self.status} tex2jax_ignore mathjax_ignore" '
            f'role="status" style="border-left:4px solid {colour};background:{colour}1f;'
            'padding:.6em 1em;border-radius:4px;line-height:1.55;max-width:56em">'
            f"<div><b>{symbol} {title}</b>&ensp;{_prose(f'`{self.name}`')}</div>"
            f"<div>{_prose(self.message)}</div>{table}{hint}</div>"
        )


def _prose(text: str) -> str:
    code = f'<code style="{_CODE};background:#8882;padding:.1em .3em;border-radius:3px">'
    return re.sub(r"`([^`]+)`", rf"{code}\1</code>", escape(text))

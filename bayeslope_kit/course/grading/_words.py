"""The lessons' questions to answer in words, and what a student wrote under them."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

_LEAD = re.compile(r"\s*\**Your answer \((\d+\.[A-Z])\):?\**:?")
Cell = dict[str, Any]


def _text(cell: Cell) -> str:
    return "".join(cell.get("source", ""))


def _is_for_an_answer(cell: Cell) -> bool:
    """An id alone is not enough: another lesson may give the same one to its own prose."""
    metadata = cell.get("metadata")
    return isinstance(metadata, dict) and "answer" in str(metadata.get("tags"))


class Questions(dict[str, str]):
    """Each question's text by its label, such as "7.A", read from the kit's own lessons."""

    def __init__(self, notebooks: Path, lessons: Sequence[int] = ()) -> None:
        self._label_of_cell: dict[str, str] = {}
        self._our_cells: set[str] = set()
        for path in sorted(notebooks.glob("*.ipynb")):
            cells = json.loads(path.read_bytes())["cells"]
            self._our_cells |= {cell["id"] for cell in cells}
            for before, cell in pairwise(cells):
                lead = _LEAD.match(_text(cell))
                if lead and (not lessons or int(lead[1].split(".")[0]) in lessons):
                    self[lead[1]] = _question_in(_text(before), lead[1])
                    self._label_of_cell[cell["id"]] = lead[1]

    def answers_in(self, cells: Sequence[Cell]) -> dict[str, str]:
        """What stands in each answer's cell, and in text cells that were added below it."""
        answers: dict[str, str] = {}
        label = None
        for cell in cells:
            text, cell_id = _text(cell), str(cell.get("id", ""))
            if lead := _LEAD.match(text):
                label, text = lead[1], text[lead.end() :]
            elif cell_id in self._label_of_cell and _is_for_an_answer(cell):  # typed over its lead
                label = self._label_of_cell[cell_id]
            elif not cell_id or cell_id in self._our_cells or cell["cell_type"] == "code":
                label = None
            if label and label in self and text.strip():
                answers[label] = f"{answers.get(label, '')}\n\n{text.strip()}".lstrip()
        return answers


def _question_in(text: str, label: str) -> str:
    start = text.rfind("\n\n", 0, text.rfind(label)) + 1
    return re.sub(r"(?s)<details.*|\*\*", "", text[start:]).strip()

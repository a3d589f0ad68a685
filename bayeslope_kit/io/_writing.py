"""Writing files safely."""

from __future__ import annotations

import os
import secrets
from pathlib import Path

from bayeslope_kit.io._errors import shown
from bayeslope_kit.recording import InputError


def check_target(path: str | os.PathLike[str], overwrite: bool = False) -> None:
    """Refuse a path that `write_file` would refuse, before any long work is done for it."""
    file = Path(path)
    if file.is_dir():
        raise InputError(f"{shown(file, 200)} is a folder: name a file in it.")
    if not file.parent.is_dir():
        raise InputError(f"There is no folder {shown(file.parent, 200)}: make it first.")
    if os.path.lexists(file) and not (overwrite and file.is_file()):
        refusal = f"{shown(file, 200)} exists already: choose another name"
        if file.is_file():
            raise InputError(f"{refusal}, or overwrite it", argument="force")
        raise InputError(f"{refusal}.")


def write_file(path: str | os.PathLike[str], content: str | bytes, overwrite: bool = False) -> None:
    """Write all of a file or none of it, and replace one only if asked to. Text is UTF-8."""
    check_target(path, overwrite)
    file = Path(path)
    draft = file.with_name(f".{secrets.token_hex(8)}.part")
    try:
        try:
            with draft.open("xb") as stream:
                stream.write(content.encode() if isinstance(content, str) else content)
                stream.flush()
                os.fsync(stream.fileno())
            if overwrite or not _linked(draft, file):
                check_target(file, overwrite)
                draft.replace(file)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{shown(file, 200)} could not be written ({error.strerror}): close it in other "
            "programs, or choose another place."
        ) from None


def _linked(draft: Path, file: Path) -> bool:
    """Unlike renaming, linking fails if the file has appeared since. USB sticks cannot link."""
    try:
        file.hardlink_to(draft)
    except OSError:
        return False
    return True


def spreadsheet_text(text: str) -> str:
    """Text that a spreadsheet shows and does not run as a formula."""
    # Where semicolons or tabs separate cells, text that holds one would start a new cell.
    text = text.replace(";", "_").replace("\t", " ")
    risky = text.lstrip().startswith(tuple("=+-@＝＋－＠")) or text.startswith(("\r", "\n"))
    return "'" + text if risky else text

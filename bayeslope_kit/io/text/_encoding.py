"""Whether a file is text, and in which encoding."""

from __future__ import annotations

import codecs
import re

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def encoding_of(start: bytes) -> str | None:
    """The encoding of a file that starts with these bytes, or None if it is not text."""
    encoding = next((e for mark, e in _BYTE_ORDER_MARKS.items() if start.startswith(mark)), None)
    for order, high_bytes in (("le", start[1::2]), ("be", start[::2])):
        if not encoding and high_bytes.count(0) > 0.8 * len(high_bytes):
            encoding = f"utf-16-{order}"
    if not encoding:
        # Every legacy code page agrees on digits and separators, so one stands in for all.
        is_legacy = not start.isascii() and start.decode("utf-8", "ignore").isascii()
        encoding = "cp1252" if is_legacy else "utf-8"
    text = start.decode(encoding, "replace")
    controls = len(re.findall(r"[\x00-\x08\x0e-\x19\x1c-\x1f]", text))
    return encoding if controls <= 0.02 * len(text) else None

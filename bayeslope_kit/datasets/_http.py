"""One request through pooch: tried again where that may help, and explained when it fails."""

from __future__ import annotations

import io
from collections.abc import Callable
from time import sleep
from typing import Any, BinaryIO
from urllib.parse import urlsplit

from bayeslope_kit.io import shown
from bayeslope_kit.recording import InputError

_ATTEMPTS = 4
_TIMEOUT_S = 30.0
_LONGEST_WAIT_S = 15.0
_BUSY = (429, 502, 503, 504)
_CHUNK_BYTES = 2**16
_MAX_LISTING_BYTES = 10**7


class DownloadError(InputError):
    """Why a download failed, as a clause. `status` is the server's answer, if it gave one."""

    def __init__(self, cause: str, status: int | None = None) -> None:
        super().__init__(cause)
        self.status = status


class _Counter:
    """What pooch takes for a progress bar. It reports the bytes written, and those expected."""

    total = 0

    def __init__(self, stream: BinaryIO, report: Callable[[int, int], None]) -> None:
        self._stream, self._report = stream, report

    def update(self, _: int) -> None:
        self._report(self._stream.tell(), self.total)

    def reset(self) -> None:
        pass

    close = reset


def get(
    url: str,
    stream: BinaryIO,
    report: Callable[[int, int], None],
    is_intact: Callable[[], bool] = lambda: True,
) -> None:
    """Write what is at `url` to `stream`, or raise a `DownloadError`."""
    import requests
    from pooch.downloaders import REQUESTS_HEADERS, HTTPDownloader

    address = urlsplit(url)
    # Without any password that the address may hold.
    host, path = shown(address.netloc.rpartition("@")[2]), shown(address.path, 200)
    download = HTTPDownloader(
        _Counter(stream, report), _CHUNK_BYTES, headers=REQUESTS_HEADERS, timeout=_TIMEOUT_S
    )
    for attempt in range(_ATTEMPTS):
        stream.seek(0)
        stream.truncate()
        try:
            download(url, stream, None)
        except requests.HTTPError as error:
            assert error.response is not None
            status = error.response.status_code
            if status not in _BUSY:
                answer = "has no" if status == 404 else f"answers HTTP {status} for"
                raise DownloadError(f"{host} {answer} {path}", status) from None
            failure = DownloadError(f"{host} is busy (HTTP {status}, {_ATTEMPTS} times)", status)
            if attempt + 1 < _ATTEMPTS:
                sleep(_wait_s(error.response.headers, attempt))
        except requests.exceptions.ChunkedEncodingError:
            failure = DownloadError(f"the connection to {host} broke during {path}")
        except requests.exceptions.SSLError:
            raise DownloadError(f"no secure connection to {host} could be made") from None
        except requests.RequestException:
            raise DownloadError(f"{host} cannot be reached, or has stopped answering") from None
        else:
            if is_intact():
                return
            failure = DownloadError(f"{path} from {host} does not match its checksum")
    raise failure


def get_listing(url: str) -> bytes:
    """A small file that says what there is to download."""

    def refuse_if_huge(written: int, _: int) -> None:
        if written > _MAX_LISTING_BYTES:
            raise DownloadError("the address leads to a large file, not to the set's folder")

    stream = io.BytesIO()
    get(url, stream, refuse_if_huge)
    return stream.getvalue()


def _wait_s(headers: Any, attempt: int) -> float:
    """As long as the server asks for, within reason, or else 1, 2 and 4 s."""
    asked = headers.get("Retry-After", "")
    return min(float(asked) if asked.isdecimal() else 2.0**attempt, _LONGEST_WAIT_S)

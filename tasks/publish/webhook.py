"""Calls an address over HTTP. The address may hold a token, so no message repeats it."""

import json
import time
from collections.abc import Sequence
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.request import HTTPRedirectHandler, Request, build_opener

_TIMEOUT_SECONDS = 15
_TRY_LATER = (408, 429)


class NotDelivered(Exception):
    """`may_pass` is false where the receiver turned down this very request."""

    def __init__(self, cause: str, may_pass: bool) -> None:
        super().__init__(cause)
        self.may_pass = may_pass


class _NoRedirects(HTTPRedirectHandler):
    """A redirected POST loses its body, and would pass for delivered."""

    def redirect_request(self, *_: Any) -> None:
        return None


def call(url: str, body: object = None, retry_after_seconds: Sequence[float] = ()) -> None:
    """POST the body as JSON, or with none GET."""
    for pause in retry_after_seconds:
        try:
            return _call_once(url, body)
        except NotDelivered as error:
            if not error.may_pass:
                raise
        time.sleep(pause)
    return _call_once(url, body)


def _call_once(url: str, body: object) -> None:
    try:
        request = Request(url, headers={"User-Agent": "railcast"})
        if body is not None:
            request.data = json.dumps(body).encode()
            request.add_header("Content-Type", "application/json")
        opener = build_opener() if body is None else build_opener(_NoRedirects)
        opener.open(request, timeout=_TIMEOUT_SECONDS).close()
    except HTTPError as error:
        may_pass = error.code >= 500 or error.code in _TRY_LATER
        raise NotDelivered(f"it answered {error.code}", may_pass) from None
    except (OSError, HTTPException, ValueError) as error:
        reason = getattr(error, "reason", error)
        if isinstance(reason, OSError):
            raise NotDelivered(reason.strerror or str(reason), may_pass=True) from None
        raise NotDelivered("that is not a working HTTP address", may_pass=False) from None

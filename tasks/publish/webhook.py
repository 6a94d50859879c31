"""Posts alerts as JSON. The address may hold a token, so no message repeats it."""

import html
import json
from collections.abc import Callable
from dataclasses import dataclass
from http.client import HTTPException
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.request import HTTPRedirectHandler, Request, build_opener

import polars as pl

from tasks.run import Run
from tasks.wording import count

_MOST_INTERVALS = 20


class _NoRedirects(HTTPRedirectHandler):
    """A redirected POST loses its body, and would pass for delivered."""

    def redirect_request(self, *_: Any) -> None:
        return None


@dataclass(frozen=True)
class Webhook:
    """With no `url` it sends nothing. One that cannot be reached never fails a run."""

    url: str | None
    root: Path
    say: Callable[[str], None]

    def report_failure(self, message: str) -> None:
        self._post("run_failed", f"the run failed. {message}", message=message)

    def report_shortened(self, run: Run, intervals: pl.DataFrame) -> None:
        if intervals.height:
            self._post(
                "intervals_shortened",
                f"{count(intervals.height, 'inspection interval')} shortened as of {run.as_of}.",
                run_id=run.run_id,
                as_of=run.as_of.isoformat(),
                count=intervals.height,
                intervals=intervals.head(_MOST_INTERVALS).to_dicts(),
            )

    def _post(self, event: str, sentence: str, **details: object) -> None:
        if not self.url:
            return
        # Chat services show `text`, and take what stands in angle brackets for markup.
        text = html.escape(f"railcast, {self.root.name}: {sentence}", quote=False)
        body = {"event": event, "workspace": str(self.root), "text": text, **details}
        try:
            headers = {"Content-Type": "application/json", "User-Agent": "railcast"}
            request = Request(self.url, json.dumps(body).encode(), headers)
            build_opener(_NoRedirects).open(request, timeout=15).close()
        except (OSError, HTTPException, ValueError) as error:
            self.say(f"The webhook was not delivered: {_cause(error)}. Check its address.")


def _cause(error: Exception) -> str:
    if isinstance(error, HTTPError):
        return f"it answered {error.code}"
    reason = getattr(error, "reason", error)
    if isinstance(reason, OSError):
        return reason.strerror or str(reason)
    return "that is not a working HTTP address"

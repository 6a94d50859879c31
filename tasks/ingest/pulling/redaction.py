"""Takes passwords and tokens out of what a driver says, in its errors and in its logs."""

import logging
import os
import re
import warnings
from collections.abc import Iterator
from functools import cache
from typing import Any
from urllib.parse import quote, quote_plus, unquote, unquote_plus

_HIDDEN = "***"
_SECRET_NAME = re.compile(r"PASS(WORD|WD|PHRASE)?$|_PWD$|SECRET|TOKEN|_KEY|CONNECTION_STRING")
_ADDRESS_OR_PAIR = re.compile(
    r"""\b[\w+]+://[^\s'"]+|\b\w*(?:password|passwd|pwd|secret|token)['"]?\s*=\s*\S+""", re.I
)
_SHORTEST_HIDDEN_WITHIN_WORDS = 4
_secrets: set[str] = set()


def conceal(address: str) -> None:
    """From now on, hide this address's secrets and the environment's from `redact` and the logs.

    They stay hidden, since a driver's threads may log long after a pull was given up.
    """
    in_environment = [
        value
        for name, value in os.environ.items()
        if _SECRET_NAME.search(name.upper()) and len(value) >= _SHORTEST_HIDDEN_WITHIN_WORDS
    ]
    for secret in (*_secrets_in(address), *in_environment):
        for plain in (secret, unquote(secret), unquote_plus(secret)):
            in_bytes = plain.encode(errors="surrogateescape")
            spellings = (quote(in_bytes, safe=""), quote_plus(in_bytes), repr(in_bytes)[2:-1])
            _secrets.update(filter(str.strip, (plain, repr(plain)[1:-1], *spellings)))
    _redact_logs()


def redact(text: str) -> str:
    for secret in sorted(_secrets, key=len, reverse=True):
        pattern = re.escape(secret)
        if len(secret) < _SHORTEST_HIDDEN_WITHIN_WORDS:
            pattern = rf"(?<![^\W_]){pattern}(?![^\W_])"
        text = re.sub(pattern, _HIDDEN, text, flags=re.IGNORECASE)
    return _ADDRESS_OR_PAIR.sub(_HIDDEN, text)


def _secrets_in(address: str) -> Iterator[str]:
    scheme, _, rest = address.partition("://")
    login = rest.rpartition("@")[0]
    user, has_password, password = login.partition(":")
    # A password with a bare @ or / is cut up, and its pieces are quoted as a host or a port.
    yield from (password, *re.split(r"[@:/?#&=\s]", password))
    if scheme.lower().startswith("http"):
        # On the web, a token may stand for the user or be part of the path.
        yield "" if has_password else user
        yield from re.findall(r"[\w-]{16,}", rest.partition("/")[2])
    for value in re.findall(r"[?&][^=&]*=([^&]*)", rest):
        yield value
        # An ODBC address is a list of pairs within one value.
        yield from re.findall(r"(?:pwd|password)\s*=\s*\{?([^;}]*)", unquote_plus(value), re.I)


@cache
def _redact_logs() -> None:
    make_record, format_warning = logging.getLogRecordFactory(), warnings.formatwarning

    def redacted_record(*arguments: Any, **named: Any) -> logging.LogRecord:
        record = make_record(*arguments, **named)
        # Prefect's loggers carry railcast's own lines, in which a station may be called anything.
        if record.name and not record.name.startswith("prefect"):
            _rewrite(record)
        return record

    def redacted_warning(*arguments: Any, **named: Any) -> str:
        text = format_warning(*arguments, **named)
        return redact(text) if _holds_secret(text) else text

    logging.setLogRecordFactory(redacted_record)
    warnings.formatwarning = redacted_warning


def _holds_secret(text: str) -> bool:
    return any(secret.lower() in text.lower() for secret in tuple(_secrets))


def _rewrite(record: logging.LogRecord) -> None:
    try:
        text = logging.Formatter().format(record)
    except (TypeError, ValueError):
        text = f"{record.msg} {record.args}"
    if _holds_secret(text):
        record.msg, record.args, record.exc_info = redact(text), (), None
    record.exc_text = None

"""Opens an fsspec address, and lists what it holds."""

import hashlib
import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import fsspec

from tasks.ingest.pulling.calls import Caller, SourceFailed

Details = dict[str, Any]
# Each kind of file system has its own words for these.
_SAVED_KEYS = ("mtime", "LastModified", "last_modified", "updated", "modify", "created")
_VERSION_KEYS = ("ETag", "etag", "md5Hash", "generation")
_CLOCK_STEP_SECONDS = 2


def connect(address: str, timeout_seconds: float, call: Caller) -> tuple[Any, str]:
    """The file system, and the address's path in it."""
    protocol = address.partition("://")[0]
    if unknown := set(protocol.split("::")) - set(fsspec.available_protocols()):
        raise SourceFailed(
            f'fsspec knows no address of the kind "{min(unknown)}". For a database, add a query.'
        )
    options = {"skip_instance_cache": True}
    if protocol not in ("sftp", "ssh"):
        return fsspec.url_to_fs(address, **options)
    kind, parts = fsspec.get_filesystem_class(protocol), urlsplit(address)
    if "@" in parts.path + parts.query + parts.fragment and "@" not in parts.netloc:
        raise SourceFailed("its address cannot be read. Write / ? # in a password as %2F %3F %23.")
    login: Details = {"port": parts.port or 22, "username": unquote(parts.username or "") or None}
    if parts.password:
        login |= {"password": unquote(parts.password), "look_for_keys": False, "allow_agent": False}
    system = kind(
        parts.hostname, timeout=timeout_seconds, host_key_policy=_known_hosts(), **login, **options
    )
    call.at_the_end(system.client.close)
    system.ftp.get_channel().settimeout(timeout_seconds + 1)
    return system, parts.path or "/"


def walk(call: Caller, system: Any, folder: str) -> Iterator[tuple[str, Details | SourceFailed]]:
    """Each file's path below `folder`. fsspec's own walk would take a fault for an empty folder."""
    for details in sorted(call(system.ls, folder, detail=True), key=lambda found: found["name"]):
        path = details["name"]
        # A link on a web page may end in a token.
        plain = (path.partition("?")[0] if path.startswith("http") else path).rstrip("/")
        name = plain.rpartition("/")[2]
        if plain == folder.rstrip("/") or name.startswith("."):
            continue
        is_link = details["type"] == "link" or details.get("islink")
        try:
            if is_link:
                details = call(system.info, path) | {"name": path}
            if details["type"] == "file":
                yield name, details
            elif details["type"] == "directory" and not is_link:
                for below, found in walk(call, system, path):
                    yield f"{name}/{below}", found
        except SourceFailed as failure:
            if not concerns_one_file(failure):
                raise
            yield name, failure


def concerns_one_file(failure: SourceFailed) -> bool:
    return issubclass(failure.kind, PermissionError | FileNotFoundError)


def saved_at(details: Details) -> datetime | None:
    """In UTC."""
    value = next((details[key] for key in _SAVED_KEYS if details.get(key)), None)
    if isinstance(value, int | float):
        value = datetime.fromtimestamp(value, UTC)
    if isinstance(value, str):
        text, value = value, None
        for parse in (datetime.fromisoformat, parsedate_to_datetime, _as_ftp_writes):
            with suppress(ValueError):
                value = parse(text)
    if not isinstance(value, datetime):
        return None
    return value.astimezone(UTC).replace(tzinfo=None) if value.tzinfo else value


def signature(details: Details) -> str:
    """Like an inbox file's. One that ends in ? does not show that the file is unchanged."""
    saved, size = saved_at(details), details.get("size") or 0
    version = next((str(details[key]) for key in _VERSION_KEYS if details.get(key)), "")
    seconds = saved.replace(tzinfo=UTC).timestamp() if saved else 0
    # A second save within the same tick of the server's clock would look like the first.
    is_sure = version or (saved and abs(time.time() - seconds) > _CLOCK_STEP_SECONDS)
    mark = hashlib.sha256(version.encode()).hexdigest()[:16]
    return f"{size}:{round(seconds * 1e6) * 1000}:{mark}{'' if is_sure else '?'}"


def _as_ftp_writes(text: str) -> datetime:
    return datetime.strptime(text.partition(".")[0], "%Y%m%d%H%M%S")


def _known_hosts() -> Any:
    """Refuses a server whose key is not the one in ~/.ssh/known_hosts. fsspec would trust any."""
    import paramiko

    class KnownHosts(paramiko.MissingHostKeyPolicy):
        def missing_host_key(self, client: Any, hostname: str, key: Any) -> None:
            file = Path("~/.ssh/known_hosts").expanduser()
            hosts = paramiko.HostKeys(str(file) if file.is_file() else None)
            if hosts.lookup(hostname) and not hosts.check(hostname, key):
                raise SourceFailed(
                    f"its {key.get_name()} host key is not the one in {file}. If the server is "
                    "the right one, list all its keys there with ssh-keyscan."
                )

    return KnownHosts()

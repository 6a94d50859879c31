"""Settings for scheduling, publishing, and the run's share of the machine."""

import re
from datetime import UTC, date, datetime
from typing import Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from cronsim import CronSim, CronSimError
from pydantic import Field, field_validator, model_validator

from schemas.settings.section import Section

_HOLDS_PASSWORD = re.compile(r"://[^/@]*:.*@|password\s*=", re.IGNORECASE)


class ScheduleSettings(Section):
    """When the nightly flow runs, and for how long."""

    cron: str = "0 2 * * *"
    """Minute, hour, day, month and weekday: 02:00 every night. Assumed."""
    timezone: str = "UTC"
    """The time zone of the schedule and of every run's day, such as Asia/Baku. Assumed."""
    timeout_minutes: float = Field(default=240, gt=0, le=100_000)
    """A run that takes longer is ended, and fails. In a backfill, each day has as long. Assumed."""

    def today(self) -> date:
        """With no zone named, the later of the day in UTC and on this machine's clock."""
        if "timezone" in self.model_fields_set:
            return datetime.now(ZoneInfo(self.timezone)).date()
        return max(datetime.now(UTC).date(), date.today())

    @field_validator("cron")
    @classmethod
    def _is_cron(cls, cron: str) -> str:
        try:
            CronSim(cron, datetime.min)
        except CronSimError as error:
            raise ValueError(f'{error}. Write five fields, such as "0 2 * * *"') from None
        return cron

    @field_validator("timezone")
    @classmethod
    def _is_zone(cls, timezone: str) -> str:
        try:
            ZoneInfo(timezone)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise ValueError('no such time zone. Name one such as "Asia/Baku"') from None
        return timezone


class PublishSettings(Section):
    """History, and where results go besides the published folder."""

    history_days: int = Field(default=60, ge=1)
    """The history keeps this many of the latest days that have results. Assumed."""
    history_months: int = Field(default=36, ge=0)
    """It also keeps the last such day in each of this many months. Assumed."""
    postgres_url: str | None = None
    """Also publish to this database: postgresql://user@host/name, with the password in the
    environment variable PGPASSWORD. Unset: no copy."""
    postgres_schema_prefix: str = ""
    """Lets several workspaces share one database: north_ gives north_marts and north_ops."""
    postgres_timeout_seconds: float = Field(default=600, ge=1, le=1_000_000)
    """The copy fails when PostgreSQL leaves one statement unanswered for this long. Assumed."""
    webhook_url: str | None = None
    """Post alerts to this address. The environment variable RAILCAST_WEBHOOK_URL overrides it.
    Unset: nothing is sent."""
    webhook_text_only: bool = False
    """Post only the field `text`, for chat services that refuse any other."""
    heartbeat_url: str | None = None
    """Call this address after each good night. The environment variable RAILCAST_HEARTBEAT_URL
    overrides it. Unset: nothing is called."""

    @field_validator("postgres_schema_prefix")
    @classmethod
    def _is_plain_name(cls, prefix: str) -> str:
        if not re.fullmatch(r"((?!pg_)[a-z][a-z0-9_]{0,49})?", prefix):
            raise ValueError('use a to z, digits and _, such as "north_", and not pg_ at the start')
        return prefix

    # An error in one field would quote its value, which here may hold a secret.
    @model_validator(mode="after")
    def _has_usable_addresses(self) -> Self:
        if self.postgres_url and _HOLDS_PASSWORD.search(self.postgres_url):
            raise ValueError(
                "postgres_url holds a password. Move it to the environment variable PGPASSWORD"
            )
        if self.postgres_url and not re.match("postgres(ql)?://", self.postgres_url):
            raise ValueError("postgres_url must look like postgresql://user@host/name")
        for name in ("webhook_url", "heartbeat_url"):
            if (url := getattr(self, name)) and not re.match("https?://", url):
                raise ValueError(f"{name} must start with https:// or http://")
        return self


class ResourceSettings(Section):
    """The run's share of the machine."""

    memory_mb: int = Field(default=1100, ge=125, le=100_000_000)
    """What DuckDB may hold before it spills to disk. The run's arrays come on top: about 4 GB for
    a million assets. Assumed."""
    threads: int | None = Field(default=None, ge=1, le=4096)
    """The threads of DuckDB, polars and the steps. DuckDB gets at most one for each 125 MB, as
    its guide advises. Unset: one for each core."""

"""Settings for scheduling and publishing."""

import re
from datetime import datetime
from typing import Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from cronsim import CronSim, CronSimError
from pydantic import Field, field_validator, model_validator

from schemas.settings.section import Section

_HOLDS_PASSWORD = re.compile(r"://[^/@]*:.*@|password\s*=", re.IGNORECASE)


class ScheduleSettings(Section):
    """When `railcast serve` runs the nightly flow."""

    cron: str = "0 2 * * *"
    """Minute, hour, day, month and weekday: 02:00 every night. Assumed."""
    timezone: str = "UTC"
    """The time zone of the schedule and of a served run's day, such as Asia/Baku. Assumed."""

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
    webhook_url: str | None = None
    """Post to this address when a run fails or an interval is newly shortened. The environment
    variable RAILCAST_WEBHOOK_URL overrides it. Unset: nothing is sent."""

    # An error in one field would quote its value, which here may hold a secret.
    @model_validator(mode="after")
    def _has_usable_addresses(self) -> Self:
        if self.postgres_url and _HOLDS_PASSWORD.search(self.postgres_url):
            raise ValueError(
                "postgres_url holds a password. Move it to the environment variable PGPASSWORD"
            )
        if self.postgres_url and not re.match("postgres(ql)?://", self.postgres_url):
            raise ValueError("postgres_url must look like postgresql://user@host/name")
        if self.webhook_url and not re.match("https?://", self.webhook_url):
            raise ValueError("webhook_url must start with https:// or http://")
        return self

import asyncio
import time
from datetime import UTC, datetime
from itertools import islice
from zoneinfo import ZoneInfo

import pytest
from cronsim import CronSim

from flows.cron import misreading
from railcast.cli import main
from tests.workspaces import stored, write

ALIKE = ["0 2 * * *", "*/15 * * * *", "30 1 * * MON-FRI", "0 2 1,15 * *", "0 2 L * *", "0 2 1 * 1"]
UNLIKE = ["0 0 2 * * *", "0 2 * * * 0", "0 2 LW * *", "0 2 * * 5L", "0 2 */2 * 1"]


@pytest.mark.parametrize("cron", ALIKE + UNLIKE)
def test_a_cron_is_refused_just_where_prefects_scheduler_would_keep_other_times(cron):
    from prefect.server.schemas.schedules import CronSchedule

    start = datetime(2027, 1, 1, 0, 0, 30, tzinfo=UTC)
    try:
        scheduled = asyncio.run(CronSchedule(cron=cron, timezone="UTC").get_dates(30, start))
    except ValueError:
        scheduled = None
    is_alike = scheduled == list(islice(CronSim(cron, start), 30))
    assert (misreading(cron) is None) == is_alike == (cron in ALIKE)


def test_serve_and_deploy_refuse_such_a_cron_and_a_run_only_warns(tmp_path, capsys):
    root = str(write(tmp_path, '[schedule]\ncron = "0 0 2 * * *"'))
    for command in (["serve", root], ["deploy", root, "--pool", "pool"]):
        assert main(command) == 2
        assert "Prefect would start it" in capsys.readouterr().err
    assert main(["load", root, "--direct"]) == 0
    assert "Warning: schedule.cron" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("machine", "named", "counts"),
    [
        ("Etc/GMT+12", "Etc/GMT-14", "Etc/GMT-14"),
        ("Etc/GMT-14", "Etc/GMT+12", "Etc/GMT+12"),
        ("Etc/GMT+12", None, "UTC"),
        ("Etc/GMT-14", None, "Etc/GMT-14"),
    ],
)
def test_a_run_by_hand_takes_its_day_from_the_schedules_zone(tmp_path, machine, named, counts):
    write(tmp_path, f'[schedule]\ntimezone = "{named}"' if named else "")
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("TZ", machine)
            time.tzset()
            before = datetime.now(ZoneInfo(counts)).date()
            assert main(["load", str(tmp_path), "--direct"]) == 0
    finally:
        time.tzset()
    ((day,),) = stored(tmp_path, "SELECT as_of FROM ops.runs")
    assert day in (before, datetime.now(ZoneInfo(counts)).date())

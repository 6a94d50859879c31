import gc
import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.update(
    OPENBLAS_NUM_THREADS="1",
    DO_NOT_TRACK="1",
    PREFECT_SERVER_ANALYTICS_ENABLED="false",
    PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY="false",
    PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT="false",
)
# A developer's own server must never receive the tests' runs.
os.environ.pop("PREFECT_API_URL", None)

pytest.register_assert_rewrite("tests.workspaces")
pytest_plugins = ["tests.postgres_server", "tests.receiver"]

settings.register_profile(
    "railcast",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("railcast")


def pytest_collection_finish():
    # Or each full collection would walk every library that any test imports.
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def shared_data():
    path = Path(__file__).parents[2] / "shared" / "data"
    if not path.is_dir():
        pytest.skip("the reference data in ../shared is absent")
    return path


@pytest.fixture(scope="session")
def shared_workspace(shared_data, tmp_path_factory):
    """Gives a writable copy of a reference workspace."""

    def copy(name):
        root = tmp_path_factory.mktemp(name)
        for file in (shared_data / name).rglob("*"):
            if file.is_file():
                target = root / file.relative_to(shared_data / name)
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, target)
        return root

    return copy

import re
import tomllib

import pytest

from schemas.errors import UsageError
from schemas.settings import Settings
from schemas.settings.catalogue import groups
from schemas.settings.loading import load_settings, parse_settings
from schemas.settings.template import commented_settings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[usage]\nrails_per_kn = 80", 'Did you mean "rails_per_km"?'),
        ("rails_per_km = 80", "It belongs under [usage]."),
        ("[usge]", 'Did you mean "usage"?'),
        ("[usage]\nrails_per_km = 'many'", "usage.rails_per_km = 'many'"),
        ("[[sources]]\ndataset = 'assets'", "sources[1].files is missing"),
        ("[usage\n", "line 1"),
    ],
)
def test_a_mistyped_setting_gets_a_message_with_its_remedy(tmp_path, text, message):
    (tmp_path / "railcast.toml").write_text(text)
    with pytest.raises(UsageError, match=re.escape(message)):
        load_settings(tmp_path / "railcast.toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_settings_saved_by_notepad_are_read(tmp_path, encoding):
    (tmp_path / "railcast.toml").write_text("confidence = 0.8", encoding=encoding)
    assert load_settings(tmp_path / "railcast.toml").confidence == 0.8


def test_the_commented_file_shows_the_real_defaults():
    assert parse_settings(tomllib.loads(commented_settings()), "") == Settings()
    lines = []
    for group in (group for group in groups() if not group.is_repeated):
        lines += [group.heading, *(f"{s.name} = {s.default}" for s in group.settings if s.default)]
    assert parse_settings(tomllib.loads("\n".join(lines)), "") == Settings()


def test_every_setting_is_explained():
    assert [s.name for group in groups() for s in group.settings if not s.meaning] == []

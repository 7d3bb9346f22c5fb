import re
from dataclasses import fields

import pytest

import bpc


def test_toml_overrides_some_defaults(tmp_path):
    path = tmp_path / "settings.toml"
    path.write_text("rank1_rows = 3\nsmoothing = false\ntime_limit = 2.5\n")
    expected = bpc.Parameters(rank1_rows=3, smoothing=False, time_limit=2.5)
    assert bpc.Parameters.from_toml(path) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("smothing = true", "no parameter 'smothing'; did you mean 'smoothing'"),
        ("threads = 0", "threads must be a whole number from 1"),
        ("threads = 1.5", "threads must be a whole number"),
        ("node_limit = true", "node_limit must be a whole number"),
        ("gap = nan", "gap must be a number"),
        ("box = 1", "box must be true or false"),
        ("lp_engine = 'clp'", "lp_engine must be 'glop' or 'highs'"),
        ("seed = ", "line 1"),
    ],
)
def test_bad_settings_are_named_with_their_file(tmp_path, text, message):
    path = tmp_path / "settings.toml"
    path.write_text(text + "\n")
    with pytest.raises(bpc.InputError, match=f"settings.toml.*{message}"):
        bpc.Parameters.from_toml(path)


def test_the_manual_lists_every_parameter(examples):
    manual = (examples.parent / "docs/reference/parameters.md").read_text()
    listed = re.findall(r"^\| `(\w+)` \|", manual, re.MULTILINE)
    assert listed == [setting.name for setting in fields(bpc.Parameters)]

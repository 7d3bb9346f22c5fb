import gzip

import pytest

from bpc import InputError
from bpc.formats import text
from bpc.formats.text import read_text

TEXT = "NAME : Süd €\nEOF\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_way_of_saving_gives_the_same_text(tmp_path, encoding, line_end):
    (tmp_path / "f").write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert read_text(tmp_path / "f") == TEXT


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"a\n" + "Жиздра".encode("cp1251"), "line 2: unknown or mixed text encoding"),
        ("é".encode() + b"\xe9", "line 1: unknown or mixed text encoding"),
        (TEXT.encode("utf-16")[:-1], "not valid UTF-16"),
        (gzip.compress(b"NAME"), "compressed"),
        (b"NAME : x\0", "not a text file"),
    ],
)
def test_what_is_not_surely_text_is_refused(tmp_path, data, message):
    (tmp_path / "f").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_text(tmp_path / "f")


def test_a_missing_or_oversized_file_is_named(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="absent: cannot read it"):
        read_text(tmp_path / "absent")
    monkeypatch.setattr(text, "MAX_BYTES", 5)
    (tmp_path / "large").write_text("123456")
    with pytest.raises(InputError, match="large: the file is beyond the limit"):
        read_text(tmp_path / "large")

import gzip

import pytest

import bpc
from bpc import InputError
from bpc.files import text
from bpc.files.text import read_text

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
        *(
            (f'{{"name": "{name}"}}'.encode(page), "unknown or mixed text encoding.*--encoding")
            for name, page in [("表示", "cp932"), ("東京", "cp932"), ("Café", "cp850")]
        ),
        (b"\n" * (text.MAX_LINES + 1), "beyond the limit of 2,000,000 lines"),
        (TEXT.encode("utf-16")[:-1], "not valid UTF-16"),
        (gzip.compress(b"NAME"), "compressed"),
        (b"NAME : x\0", "not a text file"),
    ],
    ids=lambda value: repr(value[:20]),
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


@pytest.mark.parametrize(("name", "page"), [("表示", "cp932"), ("Łódź", "cp1250"), ("Жи", "utf-8")])
def test_a_code_page_can_be_named_and_unicode_overrides_it(tmp_path, examples, name, page):
    source = (examples / "tamping.json").read_text().replace('"M1"', f'"{name}"')
    (tmp_path / "f").write_bytes(source.encode(page))
    problem = bpc.read(tmp_path / "f", encoding="cp1251" if page == "utf-8" else page)
    assert problem.machines[0].name == name
    with pytest.raises(InputError, match="encoding must be a code page"):
        bpc.read(tmp_path / "f", encoding="hex")


def test_a_remark_in_any_code_page_does_not_stop_a_file_of_numbers(tmp_path, examples):
    remark = "COMMENT : Жиздра\n".encode("cp1251")
    (tmp_path / "f").write_bytes(remark + (examples / "cvrp.vrp").read_bytes())
    assert (bpc.read(tmp_path / "f").distance == bpc.read(examples / "cvrp.vrp").distance).all()

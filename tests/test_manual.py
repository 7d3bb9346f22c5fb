"""The README and the tutorial run as they are written, and the manual's links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import bpc
from bpc import campaigns, framework, plots
from bpc.cli import main
from bpc.kinds import registry

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
RUNNABLE = (
    "tutorial",
    "extending",
    "arc-routing",
    "variants",
    "pricing",
    "planner",
    "stops",
    "dial-a-ride",
    "periodic",
    "inventory",
    "stochastic",
)
SETUP = "python3 -m venv .venv && "  # .ci/run runs these lines whole


@pytest.mark.parametrize("page", ["README.md", *(f"docs/{name}.md" for name in RUNNABLE)])
def test_the_code_blocks_run(page, tmp_path, monkeypatch, examples):
    pytest.importorskip("matplotlib")
    monkeypatch.setattr(registry, "_registered", {})
    shutil.copytree(examples, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)
    assert set() < {language for language, _ in blocks} - {"text"} <= {"python", "sh"}
    names = {"__name__": "__main__"}
    for language, code in blocks:
        if language == "python":
            exec(compile(code, page, "exec"), names)
        for line in code.splitlines() if language == "sh" else ():
            if not line.startswith(SETUP):
                program, *arguments = shlex.split(line, comments=True)
                assert (program, main(arguments)) == ("bpc", 0), line


def test_links_lead_to_files():
    links = [
        page.parent / target
        for page in PAGES
        for target in re.findall(r"\]\((?!https?:)([\w./-]+)(?:#[\w-]+)?\)", page.read_text())
    ]
    assert links
    assert [link for link in links if not link.exists()] == []


def test_links_lead_to_headings():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
        return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}

    links = [
        (page.parent / target if target else page, anchor)
        for page in PAGES
        for target, anchor in re.findall(r"\]\(([\w./-]*)#([\w-]+)\)", page.read_text())
    ]
    assert links
    assert [(page, anchor) for page, anchor in links if anchor not in anchors(page)] == []


def test_the_paths_that_pages_name_exist():
    pattern = r"(?<![\w/.-])((?:bpc|master|pricing|scripts|tests)/[\w./-]*\w)"
    paths = {path for page in PAGES for path in re.findall(pattern, page.read_text())}
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []


@pytest.mark.parametrize("package", [bpc, campaigns, framework, plots])
def test_the_reference_has_every_public_name(package):
    text = (ROOT / "docs/api.md").read_text()
    assert [name for name in package.__all__ if not re.search(rf"`{name}\b", text)] == []

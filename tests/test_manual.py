"""The manual runs as it is written, and its links lead somewhere.

CONTRIBUTING.md says how the blocks of a page are run.
"""

import ast
import os
import re
import shutil
import subprocess
import sys
import tomllib
from importlib import import_module
from pathlib import Path

import pytest

import bpc
from bpc.kinds import registry

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
BLOCK = re.compile(r"([^\n]*\n?[^\n]*)\n\n```(\S*)\n(.*?)^```", re.M | re.S)
SETUP = re.compile(r"^python3 -m venv .*\n\.venv/bin/")  # .ci/run does this part
PACKAGES = ("bpc", "bpc.baselines", "bpc.campaigns", "bpc.framework", "bpc.plots", "pricing")


def blocks(page):
    """Return the words before each block, its language and its content."""
    text = page.read_text().replace("```\n\n```", "```\n\n.\n\n```")
    found = [(" ".join(words.split()), *rest) for words, *rest in BLOCK.findall(text)]
    assert 2 * len(found) == len(re.findall("^```", text, re.M)), page
    return found


def write_workbook(page):
    """Type the sheets that a page shows into the workbook that it names."""
    text = page.read_text()
    if name := re.search(r"workbook called `(.*?)`", text):
        book = pytest.importorskip("openpyxl").Workbook()
        for title, table in re.findall(r"The sheet `(\w+)`.*?\n\n(.*?)\n\n", text, re.S):
            sheet = book.create_sheet(title)
            for row in re.findall(r"^\|(?! ---)(.*)\|$", table, re.M):
                sheet.append([cell.strip() or None for cell in row.split("|")])
        book.save(name[1])


def in_shell(code):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path}
    run = subprocess.run(["bash", "-ec", code], env=environment, capture_output=True, text=True)
    assert run.returncode == 0, code + run.stderr
    return run.stdout


def timeless(text):
    return set(re.sub(r"in [\d.]+ s", "", text).splitlines())


@pytest.mark.long
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if re.search("^```(python|sh)", page.read_text(), re.M)],
    ids=lambda page: str(page.relative_to(ROOT)),
)
def test_every_code_block_runs(page, tmp_path, monkeypatch):
    monkeypatch.setattr(registry, "_registered", {})
    for folder in "examples", "scripts":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    write_workbook(page)
    names, printed = {"__name__": "__main__"}, ""
    for words, language, code in blocks(page):
        if file := re.search(r"(?:Save this as|Add this to) `(\S+)`:$", words):
            with open(file[1], "a") as stream:
                stream.write(code)
        elif language == "python":
            exec(compile(code, page, "exec"), names)
        elif language == "sh":
            printed = "" if "pytest" in code else in_shell(SETUP.sub("", code))
        elif words.endswith("it prints:"):
            assert timeless(code) <= timeless(printed)
        else:
            assert language in ("text", "{eval-rst}")


def test_links_lead_to_files_and_headings():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
        return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}

    links = [
        (page.parent / target if target else page, anchor)
        for page in PAGES
        for target, anchor in re.findall(r"\]\((?!https?:)([^#)]*)#?([^)]*)\)", page.read_text())
    ]
    assert len(links) > len(PAGES)
    assert [path for path, _ in links if not path.is_file()] == []
    assert [
        (path, anchor) for path, anchor in links if anchor and anchor not in anchors(path)
    ] == []


def test_the_paths_that_pages_name_exist():
    pattern = r"(?<![\w/.-])((?:bpc|master|pricing|scripts|tests|examples)/[\w./-]*\w)"
    paths = {path for page in PAGES for path in re.findall(pattern, page.read_text())}
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_the_pages_that_the_source_names_exist():
    sources = [
        path for name in ("bpc", "pricing", "scripts") for path in ROOT.glob(f"{name}/**/*.py")
    ]
    pages = {page for path in sources for page in re.findall(r"docs/[\w/-]+\.md", path.read_text())}
    assert pages
    assert [page for page in pages if not (ROOT / page).exists()] == []


def listed(module):
    """Return the names of a module that the reference shows."""
    text = "".join(page.read_text() for page in ROOT.glob("docs/reference/python/*.md"))
    entry = re.search(rf"automodule:: {re.escape(module)}\n +:members:(.*)", text)
    return (re.findall(r"\w+", entry[1]) or import_module(module).__all__) if entry else []


def test_pages_and_examples_import_only_public_names():
    codes = [code for page in PAGES for _, language, code in blocks(page) if language == "python"]
    codes += [path.read_text() for path in ROOT.glob("examples/*.py")]
    names = {
        (node.module, alias.name)
        for code in codes
        for node in ast.walk(ast.parse(code))
        if isinstance(node, ast.ImportFrom) and node.module.startswith(("bpc", "master", "pricing"))
        for alias in node.names
    }
    assert ("bpc.framework.files", "Rows") in names
    hidden = [(module, name) for module, name in names if name not in listed(module)]
    assert [pair for pair in hidden if ".".join(pair) not in PACKAGES] == []


@pytest.mark.parametrize("package", PACKAGES)
def test_each_overview_has_every_public_name(package):
    text = (ROOT / f"docs/reference/python/{package.rpartition('.')[2]}.md").read_text()
    names = import_module(package).__all__
    assert [name for name in names if not re.search(rf"`{name}\b", text)] == []


@pytest.mark.parametrize(
    "page", sorted(ROOT.glob("docs/problems/*.md")), ids=lambda page: page.stem
)
def test_the_pages_of_the_problems_are_laid_out_alike(page):
    sections = ["Rules", "From Python", "Files", "Solutions", "Method", "Limits"]
    assert re.findall(r"^## (.*)", page.read_text(), re.M) == sections


def test_the_version_is_the_same_everywhere():
    assert (
        tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
        == bpc.__version__
    )
    assert f"\nversion: {bpc.__version__}\n" in (ROOT / "CITATION.cff").read_text()
    assert f"\n## {bpc.__version__}\n" in (ROOT / "CHANGELOG.md").read_text()

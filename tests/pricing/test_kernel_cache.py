"""The cache of compiled kernels, on a tiny package of the test's own."""

import os
import subprocess
import sys

import pytest

HELPER = "from pricing.jit import inlined\n@inlined\ndef helper():\n    return {}\n"
KERNEL = """
from pricing.jit import hot_kernel
from toy.helper import helper
@hot_kernel
def answer(x):
    return x + helper()
"""
MAIN = """
import os, sys
exec(os.environ.get("CHANGE", ""))
from toy.kernel import answer
print(answer(eval(sys.argv[1])), sum(answer.stats.cache_hits.values()))
"""


@pytest.fixture
def toy(tmp_path):
    (tmp_path / "toy").mkdir()
    (tmp_path / "toy" / "kernel.py").write_text(KERNEL)
    (tmp_path / "toy" / "helper.py").write_text(HELPER.format(1))
    return tmp_path / "toy"


def start(toy, argument="0", **settings):
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | settings
    command = [sys.executable, "-B", "-c", MAIN, argument]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, cwd=toy.parent, env=environment, **pipes)


def run(toy, argument="0", **settings):
    return start(toy, argument, **settings).communicate()[0].strip()


def test_a_changed_helper_and_a_damaged_file_are_noticed(toy):
    assert [run(toy), run(toy)] == ["1 0", "1 1"]
    (toy / "helper.py").write_text(HELPER.format(2))
    assert run(toy) == "2 0"
    (file,) = toy.glob("__pycache__/*.kernel")
    content = file.read_bytes()
    file.write_bytes(content[:2000] + bytes(100) + content[2100:])
    assert [run(toy), run(toy)] == ["2 0", "2 1"]


def test_several_first_runs_at_once_keep_their_signatures_apart(toy):
    runs = [start(toy, argument) for argument in ("1", "0.5", "1")]
    assert [run.communicate()[0].split()[0] for run in runs] == ["2", "1.5", "2"]
    assert run(toy, "0.5") == "1.5 1"


@pytest.mark.skipif(sys.platform != "linux", reason="the user's cache folder is found otherwise")
def test_an_install_that_cannot_be_written_to_works(toy):
    # A file in the folder's place stops even the superuser.
    (toy / "__pycache__").touch()
    home = str(toy.parent / "home")
    assert [run(toy, XDG_CACHE_HOME=home) for _ in range(2)] == ["1 0", "1 1"]
    output, warning = start(toy, XDG_CACHE_HOME=str(toy / "__pycache__")).communicate()
    assert output.strip() == "1 0"
    assert "set NUMBA_CACHE_DIR" in warning


# Numba itself must have taken the class first.
NO_CLASS = "from numba.core import caching, ccallback; del caching.FunctionCache"
# Files that are called in a way that ours could not answer.
OTHER_FILES = """
from numba.core.caching import Cache, IndexDataCacheFile as Files
load = Files.load
Files.load = lambda self, key, strictly: load(self, key)
def load_overload(self, signature, context):
    context.refresh()
    data = self._cache_file.load(self._index_key(signature, context.codegen()), True)
    return data and self._impl.rebuild(context, data)
Cache.load_overload = load_overload
"""


@pytest.mark.parametrize("change", [NO_CLASS, OTHER_FILES], ids=["missing", "changed"])
def test_the_public_cache_steps_in_and_is_never_stale(toy, change):
    assert [run(toy, CHANGE=change), run(toy, CHANGE=change)] == ["1 0", "1 1"]
    assert not list(toy.rglob("*.kernel"))
    (toy / "helper.py").write_text(HELPER.format(2))
    assert run(toy, CHANGE=change) == "2 0"


def test_nothing_is_cached_where_it_could_go_stale(toy):
    no_choice_of_folder = "del caching.CacheImpl._locator_classes[0]"
    output, warning = start(toy, CHANGE=f"{NO_CLASS}; {no_choice_of_folder}").communicate()
    assert output.strip() == "1 0"
    assert "every run compiles them" in warning
    assert not list(toy.rglob("*.nbi"))

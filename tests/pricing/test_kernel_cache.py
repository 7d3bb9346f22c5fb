import subprocess
import sys

HELPER = "from pricing.jit import inlined\n@inlined\ndef helper():\n    return {}\n"
KERNEL = """
from helper import helper
from pricing.jit import hot_kernel
@hot_kernel
def answer():
    return helper()
print(answer(), sum(answer.stats.cache_hits.values()))
"""


def test_a_changed_helper_in_another_file_is_noticed(tmp_path):
    def run():
        return subprocess.check_output([sys.executable, "-B", "main.py"], cwd=tmp_path).split()

    (tmp_path / "main.py").write_text(KERNEL)
    (tmp_path / "helper.py").write_text(HELPER.format(1))
    assert run() == [b"1", b"0"]
    assert run() == [b"1", b"1"]
    (tmp_path / "helper.py").write_text(HELPER.format(2))
    assert run() == [b"2", b"0"]

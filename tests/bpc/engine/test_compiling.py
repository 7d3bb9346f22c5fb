import subprocess
import sys

# A kernel with two signatures, and what only latency, custom resources or further rows need.
ON_DEMAND = {"subtract_products", "_tabulate", "_store", "_add_arcs", "_add_multiple"}
# What only lattices need.
ON_DEMAND |= {"_complete", "_collect", "_link", "_reverse", "_spread", "_join", "_choose", "_write"}
UNUSED_KERNELS = """
import sys
from numba.core.dispatcher import Dispatcher
from bpc.engine.compiling import compile_all

assert compile_all()
for name, module in list(sys.modules.items()):
    if name.startswith(("pricing", "master", "bpc")):
        for value in vars(module).values():
            if isinstance(value, Dispatcher) and not value.targetoptions.get("no_cpython_wrapper"):
                print(value.__name__, len(value.signatures))
"""


def test_the_first_run_compiles_every_kernel_once():
    output = subprocess.check_output([sys.executable, "-c", UNUSED_KERNELS], text=True)
    signatures = dict(line.split() for line in output.splitlines())
    assert {"advance", "grow", "dual_simplex", "wander"} <= signatures.keys()
    assert {name for name, count in signatures.items() if count != "1"} <= ON_DEMAND

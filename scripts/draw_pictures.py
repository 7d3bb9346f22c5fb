"""Draw the pictures of the manual into docs/pictures, by solving the examples."""

import tempfile
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

import bpc
from bpc import campaigns, cli, plots

ROOT = Path(__file__).parents[1]
PICTURES = ROOT / "docs" / "pictures"
SOLUTIONS = {
    "tamping": ("calendar", {}),
    "routing": ("cvrp.vrp", {"vehicles": 3}),
    "stops": ("stops.csv", {"speed": 30, "capacity": 20}),
    "multi-trip": ("cvrp.vrp", {"multi_trip": True, "max_vehicles": 2, "max_duration": 330}),
    "two-echelon": ("formats/two-echelon.dat", {}),
    "arc-routing": ("formats/carp.dat", {}),
    "dial-a-ride": ("formats/darp.txt", {}),
    "periodic": ("formats/pvrp.txt", {}),
    "inventory": ("formats/irp.dat", {}),
    "stochastic": ("formats/vrpsst.json", {}),
}
STEPS = {
    "master": (0, 1, "Solve the master\nover the known routes"),
    "pricing": (0, 0, "Pricing\nfinds routes,\nand proves a bound"),
    "reduce": (1, 0, "Eliminate arcs\nand enumerate routes"),
    "cut": (1, 1, "Look for\nviolated cuts"),
    "branch": (2, 1, "Branch\ninto two new nodes"),
    "close": (2, 0, "Close the node"),
}
# Each has two boxes, a place on each as shares of its sides, and a label with its offset.
ARROWS = [
    ("master", (0.35, 0), "pricing", (0.35, 1), "duals", (-0.1, 0)),
    ("pricing", (0.65, 1), "master", (0.65, 0), "new\nroutes", (0.11, 0)),
    ("pricing", (1, 0.5), "reduce", (0, 0.5), "no more\nroutes", (0, 0.14)),
    ("reduce", (0.5, 1), "cut", (0.5, 0), "a gap\nis left", (0.11, 0)),
    ("cut", (0, 0.5), "master", (1, 0.5), "new cuts", (0, 0.09)),
    ("cut", (1, 0.5), "branch", (0, 0.5), "cuts no\nlonger help", (0, 0.14)),
    ("reduce", (1, 0.5), "close", (0, 0.5), "nothing here\ncan be better", (0, 0.14)),
]


def draw_solutions() -> None:
    """Draw a solution of each problem."""
    for name, (example, options) in SOLUTIONS.items():
        problem = bpc.read(ROOT / "examples" / example, **options)
        plots.save_plot(problem, bpc.solve(problem), PICTURES / f"{name}.png")


def draw_profile() -> None:
    """Run the campaign of the guide to experiments, and draw its profile."""
    settings = {"defaults": {}, "no-elimination": {"elimination": False}}
    with tempfile.TemporaryDirectory() as folder:
        for seed in "1234":
            path = f"{folder}/seed-{seed}.json"
            cli.main(["generate", "tamping", "--jobs", "45", "--seed", seed, "--output", path])
        runs = campaigns.plan_runs(folder, settings=settings, time_limit=60)
        records = campaigns.run_campaign(runs, f"{folder}/results.jsonl")
    plots.save_profile(records, PICTURES / "profile.png")


def draw_algorithm() -> None:
    """Draw the steps at a node as boxes and arrows."""
    width, height, ink = 0.62, 0.5, "#0072b2"
    figure = Figure(figsize=(9, 3.3))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-0.36, 2.36), ylim=(-0.33, 1.33))
    axes.set_axis_off()

    def point(step: str, shares: tuple[float, float]) -> tuple[float, float]:
        x, y, _ = STEPS[step]
        return x + (shares[0] - 0.5) * width, y + (shares[1] - 0.5) * height

    for step, (x, y, text) in STEPS.items():
        axes.bar(x, height, width, point(step, (0, 0))[1], color="#e5f1f8", edgecolor=ink)
        axes.text(x, y, text, ha="center", va="center", size=11)
    for tail, leaves, head, enters, text, (right, up) in ARROWS:
        (x, y), (to_x, to_y) = point(tail, leaves), point(head, enters)
        axes.annotate("", (to_x, to_y), (x, y), arrowprops={"arrowstyle": "-|>", "color": ink})
        axes.text((x + to_x) / 2 + right, (y + to_y) / 2 + up, text, ha="center", va="center")
    with matplotlib.rc_context({"svg.hashsalt": "bpc"}):  # so that the file repeats
        figure.savefig(PICTURES / "algorithm.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    PICTURES.mkdir(exist_ok=True)
    draw_algorithm()
    draw_solutions()
    draw_profile()

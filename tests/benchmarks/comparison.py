"""cpshift beside its peers, and beside itself with parts left out. Every run has one thread."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor, as_completed
from itertools import product
from pathlib import Path
from statistics import mean

from measure import SCENARIOS, solve, table

import cpshift

VARIANTS = Path(__file__).with_name("variants.py").resolve()
SECONDS = 60
NO_BREAKS = ["ramp-nobreak-day", "service-nobreak-day"]
# Each peer's better model, of those in peers.py, for each of the two scenarios.
PEERS = {"PyVRP": ("pyvrp", "elastic", "typed"), "VROOM": ("vroom", "typed", "typed")}
OURS = {
    "cpshift": ("auto", SECONDS),
    "cpshift in 3 s": ("auto", 2.7),
    "thesis": ("thesis", SECONDS),
}


def one_run(solver, name, seed, seconds=None):
    """The total, whether the checker has passed it, and the best total over time."""
    if solver in PEERS:
        import peers

        function, *models = PEERS[solver]
        model = models[NO_BREAKS.index(name)]
        scenario = cpshift.load_scenario(SCENARIOS / f"{name}.json.gz")
        return tuple(getattr(peers, function)(scenario, SECONDS, seed, model))
    strategy, seconds = OURS.get(solver, (solver, seconds))
    run = solve(name, seconds, "--strategy", strategy, "--plugin", VARIANTS, seed=seed)
    if solver == "cpshift in 3 s":
        print(f"{name}, seed {seed}: the whole command took {run.seconds:.2f} s", flush=True)
    return run.total, True, run.plan["stats"]["history"]


def in_turns(options, solvers, names, seconds=None):
    """Seed by seed, so that changes in the machine's speed affect all alike."""
    runs = [(s, n, seed) for seed, n, s in product(range(options.seeds), names, solvers)]
    with ProcessPoolExecutor(options.at_once, multiprocessing.get_context("spawn")) as pool:
        futures = {run: pool.submit(one_run, *run, seconds) for run in runs}
        for future in as_completed(futures.values()):
            if future.exception():
                pool.shutdown(cancel_futures=True)
                future.result()
    return {
        (solver, name): [futures[solver, name, seed].result() for seed in range(options.seeds)]
        for solver, name in product(solvers, names)
    }


def summary(results):
    totals = [total for total, _, _ in results]
    spread = f" ({min(totals):.0f} to {max(totals):.0f})" if min(totals) < max(totals) else ""
    remark = "" if all(is_checked for _, is_checked, _ in results) else ", unchecked"
    return f"{mean(totals):.0f}{spread}{remark}"


def peers(options):
    solvers = [*OURS, *PEERS]
    results = in_turns(options, solvers, NO_BREAKS)
    rows = [(solver, *(summary(results[solver, n]) for n in NO_BREAKS)) for solver in solvers]
    table(["Solver", *NO_BREAKS], rows)
    if options.plot:
        plot(results, options.plot)


def ablation(options):
    from variants import VARIANTS

    names = ["ramp-day", "service-day", "mixed-day"]
    solvers = ["lns", *(variant.name for variant in VARIANTS), "auto"]
    results = in_turns(options, solvers, names, seconds=6)
    means = {key: mean(total for total, _, _ in runs) for key, runs in results.items()}
    table(["Strategy", *names], [(s, *(f"{means[s, n]:.0f}" for n in names)) for s in solvers])


def plot(results, path):
    from matplotlib.figure import Figure

    styles = {
        "cpshift": ("#0072b2", "-"),
        "thesis": ("#009e73", "-."),
        "PyVRP": ("#d55e00", "--"),
        "VROOM": ("#555555", ":"),
    }
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    for axes, name in zip(figure.subplots(1, 2), NO_BREAKS, strict=True):
        for solver, (colour, dashes) in styles.items():
            for seed, (total, _, history) in enumerate(results[solver, name]):
                seconds, totals = zip(*history, (max(SECONDS, history[-1][0]), total), strict=True)
                marker = "o" if len(history) == 1 else ""
                label = None if seed else solver
                axes.step(
                    seconds,
                    totals,
                    dashes + marker,
                    where="post",
                    color=colour,
                    label=label,
                    lw=1.2,
                )
        axes.set(title=name, xlabel="seconds", ylabel="cost", xscale="log", xlim=(0.1, 100))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right center", frameon=False)
    figure.savefig(path, dpi=110)

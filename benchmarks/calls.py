"""Calls through the public API, each beside a peer that does the same work."""

import itertools
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import ionsdb
from benchmarks.measure import Row, in_turn
from tools import oracles

_PUNCH = "SELECTED_OUTPUT\n-reset false\n"
_PHREEQC_POINTS = 300


def _brines(count: int) -> dict[str, np.ndarray]:
    rng = np.random.default_rng(1)
    nacl, cacl2, na2so4 = rng.uniform(0.01, [[3], [0.3], [0.3]], (3, count))
    return {"Na+": nacl + 2 * na2so4, "Ca+2": cacl2, "Cl-": nacl + 2 * cacl2, "SO4-2": na2so4}


def mixtures(folder: Path) -> Iterator[Row]:
    import jax

    jax.config.update("jax_enable_x64", True)
    import pytzer

    count = 100_000
    brines, db = _brines(count), ionsdb.connect(folder / "ions.sqlite")
    peer = pytzer.set_library(pytzer, "M88")
    solutes = {name: np.zeros(count) for name in peer.get_solutes()}
    solutes |= dict(zip(("Na", "Ca", "Cl", "SO4"), brines.values(), strict=True))
    on_device = {name: jax.numpy.asarray(amount) for name, amount in solutes.items()}
    compiled = jax.jit(
        jax.vmap(lambda solution: peer.activity_coefficients(solution, 298.15, 10.1325))
    )
    program = oracles.engine("pitzer.dat")
    script = _PUNCH + 'USER_PUNCH\n10 PUNCH GAMMA("Na+"), GAMMA("Ca+2"), GAMMA("Cl-"), OSMOTIC\n'
    for row in np.array(list(brines.values())).T[:_PHREEQC_POINTS]:
        totals = dict(zip(("Na", "Ca", "Cl", "S(6)"), row, strict=True))
        script += oracles.solution(totals, ph="7") + "END\n"
    # Peers that do other work would make the ratio meaningless.
    check = db.mixture(brines)["gamma[Na+]"] / compiled(on_device)["Na"]
    assert abs(check - 1).max() < 0.05

    ours, jitted, phreeqc = in_turn(
        lambda: db.mixture(brines),
        lambda: jax.block_until_ready(compiled(on_device)),
        lambda: oracles.run(program, script),
        rounds=15,
    )
    ours, jitted, phreeqc = (
        1e6 * ours / count,
        1e6 * jitted / count,
        1e6 * phreeqc / _PHREEQC_POINTS,
    )
    work = "100,000 Na-Ca-Cl-SO4 compositions"
    yield Row(
        work, f"{ours:.2f} µs each; pytzer {jitted:.2f} µs", jitted / ours, "× faster", 3, True
    )
    yield Row("the same", f"PHREEQC {phreeqc:.0f} µs", phreeqc / ours, "× faster", 300, True)


def scalar(folder: Path) -> Iterator[Row]:
    from pyEQL import Solution

    db, fresh, batch = ionsdb.connect(folder / "ions.sqlite"), itertools.count(0.1, 1e-4), 100

    def with_pyeql() -> None:
        amount = f"{next(fresh)} mol/kg"
        Solution({"Na+": amount, "Cl-": amount}).get_activity_coefficient("Na+")

    def with_ionsdb() -> None:
        assert not any(db.activity("NaCl", next(fresh)).cached for _ in range(batch))

    ours, theirs = in_turn(with_ionsdb, with_pyeql, rounds=15)
    measured = f"{1e3 * ours / batch:.2f} ms; pyEQL {1e3 * theirs:.0f} ms"
    work = "one new molality, cache write included"
    yield Row(work, measured, theirs * batch / ours, "× faster", 50, True)


def distribution(folder: Path) -> Iterator[Row]:
    ph, db = np.linspace(2, 12, 1000), ionsdb.connect(folder / "ions.sqlite", cache=False)
    program = oracles.engine("minteq.v4.dat")
    for name, ours_given, totals, shown in (
        ("phosphate", {"H3PO4": 0.01}, {"P": 0.01}, "H3PO4 H2PO4- HPO4-2 PO4-3"),
        (
            "copper with EDTA",
            {"CuCl2": 1e-3, "Na4Edta": 1e-3},
            {"Cu(2)": 1e-3, "Cl": 2e-3, "Na": 4e-3, "Edta": 1e-3},
            "Cu+2 Cu(Edta)-2",
        ),
    ):
        script = f"{_PUNCH}-molalities {shown}\n"
        script += "".join(oracles.solution(totals, ph=str(fixed_ph)) + "END\n" for fixed_ph in ph)
        ours, theirs = in_turn(
            lambda given=ours_given: db.speciate(given, ph),
            lambda text=script: oracles.run(program, text),
            rounds=5,
        )
        measured = f"{1e3 * ours:.0f} ms; PHREEQC {1e3 * theirs:.0f} ms"
        yield Row(f"1,000-point curve, {name}", measured, ours / theirs, "of PHREEQC's time", 1)

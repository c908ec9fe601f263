"""Threads that share a connection also share its network of constants."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from ionsdb import InputError
from ionsdb.chem.species import from_name
from ionsdb.queries.stored.network import Network

THREADS = 8


def edta_case(number):
    return {"CuCl2": 0.001, "Na4Edta": 0.0005 * (number + 1)}


def test_eight_threads_speciate_on_a_new_connection(db, bundled):
    with ThreadPoolExecutor(THREADS) as pool:
        results = list(pool.map(lambda n: db.speciate(edta_case(n)), range(THREADS)))
    alone = [bundled.speciate(edta_case(number))["pH"] for number in range(THREADS)]
    assert [result["pH"] for result in results] == pytest.approx(alone, rel=1e-12)


def test_a_species_that_another_thread_is_working_on_is_no_circle(db, monkeypatch):
    """The first thread is held in the middle of a formation while the second one asks."""
    is_halfway, may_go_on = threading.Event(), threading.Event()
    solved_for = Network._solved_for

    def held_once(network, wanted, *rest, **named):
        if wanted == from_name("OH-") and not is_halfway.is_set():
            is_halfway.set()
            may_go_on.wait(60)
        return solved_for(network, wanted, *rest, **named)

    monkeypatch.setattr(Network, "_solved_for", held_once)
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(db.speciate, {"HCl": 1e-4})
        try:
            assert is_halfway.wait(60)
            second = db.speciate({"HCl": 1e-5})
        finally:
            may_go_on.set()
    assert [first.result()["pH"], second["pH"]] == pytest.approx([4, 5], abs=0.01)


def test_a_real_circle_is_refused_every_time(db, write):
    reactions = "Og+2 + Cl- = OgCl+\n log_k 1\nOgCl+ = Og+2 + Cl-\n log_k -1\n"
    db.import_file(write(f"SOLUTION_SPECIES\n{reactions}", "circle.dat"), "lab")
    for _ in range(2):
        with pytest.raises(InputError, match="in a circle"):
            db.speciate({"OgCl+": 0.001, "Cl-": 0.001}, parameter_set="lab+minteq")

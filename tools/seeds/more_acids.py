"""Named acids that no compilation here has: those fitted in `jess`, and two from a textbook."""

from ionsdb.chem.species import Species
from ionsdb.queries.choice.media.salt_curves import SET
from ionsdb.store.seeds import read_rows
from tools.protonation.corrections import fitted_name, fitted_pkas
from tools.seeds.writer import AT_25, ROOT, Row, Writer

# The charges of the acid forms. An acid is left out if a step from pH 2 to 12 was not fitted,
# since its speciation would be wrong. That judgement is model-labelled.
_FITTED = {
    "3,2,3-tetramine": (4, 3, 2, 1),
    "adenosine triphosphate": (-2, -3),
    "bipyridine": (1,),
    "diethylenetriamine": (3, 2, 1),
    "ephedrine": (1,),
    "histamine": (2, 1),
    "histidine methyl ester": (2, 1),
    "methylenedithiodiacetic acid": (0, -1),
    "morpholine": (1,),
    "o-cresol": (0,),
    "p-cresol": (0,),
    "risedronic acid": (0, -1, -2, -3),
    "thiodiacetic acid": (0, -1),
    "trimethylenediamine": (2, 1),
}
_OF_HARRIS = {"hydroxylamine": 5.96, "1,10-phenanthroline": 4.91}


def _step(name: str, charge: int, pka: float) -> Row:
    reaction = f"{Species('HA', charge)} = H+ + {Species('A', charge - 1)}"
    return {"defines": name, "reaction": reaction, "log_k": -pka}


def derive(writer: Writer) -> None:
    seeds = ROOT / "seeds"
    stored = {
        fitted_name(row["defines"])
        for table in ("ionize", "goldberg2002")
        for row in read_rows(seeds / "constants" / f"{table}.csv")
    }
    rows = []
    for name in sorted(_FITTED.keys() - stored):
        for charge in _FITTED[name]:
            fit = fitted_pkas()[name, charge]
            rows.append(
                _step(name, charge, float(fit["value"])) | {"uncertainty": fit["uncertainty"]}
            )
    shared = {"kind": "acid", "status": "recommended"} | AT_25
    of_fits = {name: fit[name] for name in ("method", "uncertainty_kind", "via", "locator")}
    writer.write(f"constants/{SET}", rows, set_name=SET, source=SET, **of_fits, **shared)
    writer.write(
        "constants/harris2010",
        [_step(name, 1, pka) for name, pka in _OF_HARRIS.items()],
        set_name="harris2010",
        source="harris2010",
        locator="Appendix G, from NIST46",
        via="a text conversion; not checked against the printed table",
        **shared,
    )

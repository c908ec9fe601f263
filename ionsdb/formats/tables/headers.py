"""Column headers in any case, spacing and notation."""

import re
from collections.abc import Iterator

from ionsdb.chem.species import readings
from ionsdb.chem.units import is_unit, plain

_GREEK = {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "d", "∆": "d", "ε": "epsilon"}
_GREEK |= {"φ": "phi", "ϕ": "phi", "θ": "theta", "ψ": "psi", "λ": "lambda", "ζ": "zeta"}
_GREEK |= {"σ": "sigma", "ρ": "rho", "ω": "omega", "ᵠ": "phi", "ß": "beta", "å": "a", "∂": "d"}
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_OF_ONE_ION = re.compile(r"(?i)^(?:gamma|γ)[ _(]*[-+]\)?$")  # not the mean coefficient
_SPELLING = str.maketrans(_GREEK)

_SYNONYMS = {
    "species": "ion, ions, solute, formula, name",
    "electrolyte": "salt, compound",
    "property": "prop",
    "unit": "units",
    "uncertainty": "error, err, sd, std, sigma, unc, u, ±",
    "temperature": "t, temp",
    "source": "reference, ref, citation",
    "locator": "table, page",
    "note": "notes, comment, comments, remark, remarks",
    "coordination": "cn, coordination number",
    "molality": "m, molal",
    "molarity": "c, molar",
    "concentration": "conc",
    "ionic_strength": "i",
    "m_max": "max m, max molality, max c, max",
    "gamma": "gamma pm, activity coefficient, mean activity coefficient",
    "osmotic_coefficient": "phi, osmotic",
    "water_activity": "aw, a water, a h2o, activity of water",
    "a_phi": "debye huckel slope",
    "emf": "e, potential, cell potential",
    "volume": "v, vol, added, volume added, titrant, base",
    "diffusion_coefficient": "d",
    "log_k": "lg k, log10 k, log beta, log km, log kc",
    "enthalpy": "dh, delta h, dr h",
    "heat_capacity": "dcp, delta cp",
    "ksp": "ks, ks0, ksp0, solubility product",
    "log_ksp": "log ks, log ks0, log ksp0, lg ksp, log10 ksp",
    "gibbs": "dfg, dgf, dfg0, dgf0, dfgo, dgfo, delta f g, delta g f, gf, gibbs energy",
    "beta0": "b0",
    "beta1": "b1",
    "beta2": "b2",
    "cphi": "c phi",
    "epsilon": "eps",
    "b_cation": "bs, b small",
    "b_anion": "bl, b large",
    "radius_ionic": "r, radius",
    "hydration_gibbs": "dhydg, dghyd, hydration gibbs energy, hydration free energy",
    "density": "rho",
}


def words(label: str) -> list[str]:
    """Return a label's words and numbers in lower case, with Greek letters spelled out."""
    return re.findall(r"[a-z]+|[0-9]+", plain(label).lower().translate(_SPELLING))


class Vocabulary:
    """The column names that a reader knows, with their usual synonyms."""

    def __init__(self, names: list[str]) -> None:
        self.names = names
        self._by_key: dict[str, str] = {}
        for name in names:
            for synonym in filter(None, _SYNONYMS.get(name, "").split(", ")):
                self._by_key["".join(words(synonym)) or synonym] = name
        for name in names:
            self._by_key["".join(words(name))] = name
            self._by_key[" ".join(sorted(words(name)))] = name  # its words in any order

    def __call__(self, label: str) -> str | None:
        """Return the column name that a label stands for, or None."""
        if _OF_ONE_ION.search(plain(label)):
            return None
        label_words = words(label)
        joined = "".join(label_words) or label.strip()
        return self._by_key.get(joined) or self._by_key.get(" ".join(sorted(label_words)))


def unbracketed(unit: str) -> str:
    bracketed = re.fullmatch(r"[(\[](.*)[)\]]", unit)
    return bracketed[1].strip() if bracketed else unit


def label_and_unit(header: str) -> Iterator[tuple[str, str | None]]:
    """Yield each way to split 'r/nm', 'r (Å)' or 'Na mg/L', and last the header whole."""
    text = " ".join(header.translate(_FULL_WIDTH).split())
    if not _is_oxidation_state(text) and len(text) < 100:
        for cut in re.finditer(r" ?[/,] ?| in | ?(?=[(\[])| |_", text):
            label = text[: cut.start()]
            unit = unbracketed(text[cut.end() :])
            marked = cut[0] not in (" ", "_") or text.endswith((")", "]"))
            if label and unit and not unit.isdigit() and (marked or _is_plainly_a_unit(unit)):
                yield label, unit
    yield text, None


def _is_plainly_a_unit(text: str) -> bool:
    """Return whether text after a mere space is a unit, unlike the K of 'log K'."""
    return "/" in text or text in {"nm", "pm", "Å", "angstrom", "K", "C", "°C", "V", "mV", "ppm"}


def _is_oxidation_state(text: str) -> bool:
    return len(text) < 30 and text.endswith(")") and readings(text)[0].charge > 0


def is_unit_cell(cell: str) -> bool:
    return not re.fullmatch(r"[-+0-9.]*[0-9.](?:[eE][-+]?[0-9]+)?", cell) and is_unit(
        unbracketed(cell)
    )

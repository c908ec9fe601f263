"""What is published of each salt's change with temperature, the best source first."""

from dataclasses import dataclass, replace

import numpy as np

from ionsdb.arrays import Array
from ionsdb.chem.constants import T_REFERENCE, ZERO_CELSIUS
from ionsdb.queries.core.context import Context
from tools.evaluation import curves
from tools.evaluation.curves import Curve
from tools.evaluation.points import ASSOCIATING
from tools.evaluation.published import Library
from tools.evaluation.salts import SaltFit

# pytzer's code for a paper, our key, and the range in C: pytzer's, within that of water here.
# Its HPR93 for Na2SO4 is left out: gamma falls with temperature there, and rises in four others.
_PAPERS = (
    ("A92ii", "archer1992", 0, 150),
    ("A99", "archer1999", 0, 145),
    ("HM83", "holmes1983", 0, 150),
    ("HM86", "holmes1986", 25, 150),
    ("GM89", "greenberg1989", 25, 150),
    ("dLP83", "delima1983", 25, 150),
    ("PP86ii", "phutela1986", 0, 150),
    ("CMR93", "campbell1993", 0, 55),
    ("PP82", "peiper1982", 0, 50),
    ("SRG87", "simonson1987", 5, 95),
)
# These state no range. The first come from enthalpies and heat capacities at 25 C, and the
# others from enthalpies alone; the ranges are our judgement.
_WITH_HEAT_CAPACITY = (0, 60)
_SLOPE_ONLY = (10, 40)
_MOST_MOLALITY = 6.0
_SP78_REACH = 1.0  # above it, pytzer's slopes of cphi part from those in Pitzer's own table
_UNSOUND_IN_USGS = ("BaCl2",)
_SPECIATION_STRENGTH = 0.5
_AGREES = 0.04  # in phi: a source is trusted as far as its own 25 C curve is this close to ours


@dataclass(frozen=True)
class Source:
    key: str
    curve: Curve
    t_min: float
    t_max: float
    m_max: float
    is_slope_only: bool

    def change(self, molality: Array, temperature: float) -> Array:
        """Return the change of ln gamma and phi from 25 C, less the part that is due to water."""
        water = curves.long_range(self.curve.salt)
        ours = water(molality, temperature) - water(molality)
        return self.curve(molality, temperature) - self.curve(molality) - ours


def _is_curved(curve: Curve) -> bool:
    return any(
        np.delete(term.coefficients, 2).any() for term in curve.terms.values() if term.coefficients
    )


def _candidates(ctx: Context, library: Library, fit: SaltFit) -> list[tuple]:
    salt = fit.salt
    if salt.name == "H2SO4":
        return [("clegg1994", library.sulfuric_acid(), (0, 55))]
    papers = [(key, library.curve(salt, code), span) for code, key, *span in _PAPERS]
    usgs = curves.stored(ctx, salt, "usgs-pitzer")
    if usgs and (salt.name in _UNSOUND_IN_USGS or not _is_curved(usgs)):
        usgs = None  # its straight lines are the slopes of pitzer1991, without their limits
    dilute = library.curve(salt, "SP78") if curves.charge_product(salt) == 1 else None
    candidates = [
        # One that begins at 25 C comes after those that cover cold water too.
        *(paper for paper in papers if paper[2][0] < 25),
        ("usgs-pitzer", usgs, (0, 150)),
        *(paper for paper in papers if paper[2][0] == 25),
        ("may2011", library.curve(salt, "JESS"), _WITH_HEAT_CAPACITY),
        ("pitzer1991", curves.stored(ctx, salt, "pitzer1991"), _SLOPE_ONLY),
        ("silvester1978", dilute and replace(dilute, m_max=_SP78_REACH), _SLOPE_ONLY),
    ]
    if salt.name in ASSOCIATING and (speciation := curves.by_speciation(ctx, salt)):
        limited = replace(speciation, m_max=_SPECIATION_STRENGTH / salt.ionic_strength_factor)
        candidates.append(("minteq", limited, _SLOPE_ONLY))
    return candidates


def _reach(fit: SaltFit, curve: Curve) -> float:
    """Return the molality up to which a source's phi at 25 C stays close to the fit's."""
    molality = np.linspace(0, min(fit.m_max, curve.m_max, _MOST_MOLALITY), 61)[1:]
    if fit.salt.name in ASSOCIATING:
        return float(molality[-1])
    departs = abs(curve(molality)[1] - fit.curve(molality)[1]) > _AGREES
    return float(molality[departs.argmax() if departs.any() else -1])


def sources_of(ctx: Context, library: Library, fit: SaltFit) -> list[Source]:
    sources: dict[str, Source] = {}
    for key, curve, span in _candidates(ctx, library, fit):
        if curve and key not in sources:
            low, high = (ZERO_CELSIUS + celsius for celsius in span)
            source = Source(key, curve, low, high, _reach(fit, curve), span == _SLOPE_ONLY)
            if abs(source.change(np.array([source.m_max]), T_REFERENCE + 10)).max() > 1e-9:
                sources[key] = source
    return list(sources.values())

import numpy as np
import pytest

from ionsdb.chem.species import from_name
from ionsdb.queries.core.evidence import Evidence
from ionsdb.queries.waters.analysis_conductivity import conducting_ions


@pytest.mark.parametrize(
    ("molality", "celsius", "standard"),
    [(0.01, 25, 1.40823), (0.1, 25, 12.8246), (0.01, 0, 0.77292), (0.1, 50, 19.1809)],
)
def test_the_kcl_standards(bundled, molality, celsius, standard):
    """Pratt et al., Pure Appl. Chem. 73, 1783 (2001), in mS/cm."""
    evidence = Evidence()
    species = [from_name(name) for name in ("K+", "H2CO3", "Cl-")]
    places, ions = conducting_ions(bundled._context, species, evidence)
    shares = ions.shares(np.full((2, 1), molality), np.array([molality]), celsius + 273.15)
    assert places == [0, 2]
    assert shares.sum() == pytest.approx(standard, rel=0.02)
    assert "mccleskey2012" in evidence.cited

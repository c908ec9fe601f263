import numpy as np
import pytest

from ionsdb.chem.species import from_name
from ionsdb.errors import NotFoundError
from ionsdb.queries.choice.describe import describe
from ionsdb.queries.choice.description import UnservedPointsError
from ionsdb.queries.choice.system import FreeMixture, OneSalt, ReactingSolution, Wishes


@pytest.fixture
def ctx(bundled):
    return bundled._context


def test_a_salt_gets_the_model_and_set_that_its_command_names(ctx, bundled):
    description = describe(ctx, OneSalt(ctx.names.salt("NaCl")), Wishes())
    columns, validity = description.salt_columns(np.array([1.0]))
    result = bundled.activity("NaCl", 1)
    assert description.evidence.model == result.model == "pitzer"
    assert description.evidence.parameter_set == result.parameter_set
    assert columns["gamma"] == pytest.approx([0.657], abs=0.002)  # Hamer and Wu (1972)
    assert validity.inside.all()


def test_a_set_that_is_asked_for_is_never_replaced(ctx):
    with pytest.raises(NotFoundError, match="usgs-pitzer has no"):
        describe(ctx, OneSalt(ctx.names.salt("LaCl3")), Wishes("pitzer", "usgs-pitzer"))


def test_the_refusal_of_a_mixture_names_the_samples_at_fault(ctx):
    amounts = {"Na+": [1, 0, 2], "La+3": [0, 1, 0], "Cl-": [1, 3, 2]}
    system = FreeMixture({from_name(ion): np.array(m, float) for ion, m in amounts.items()})
    with pytest.raises(UnservedPointsError) as refusal:
        describe(ctx, system, Wishes("pitzer", "usgs-pitzer"))
    assert [rows.tolist() for rows, _ in refusal.value.refusals] == [[1]]


def test_a_sample_and_its_titrant_get_one_list_of_species(ctx):
    system = ReactingSolution([{"CH3COOH": 0.01}, {"NaOH": 0.1}])
    description = describe(ctx, system, Wishes())
    assert {"Na+", "CH3COO-", "OH-"} <= set(map(str, description.chemistry.species))
    assert [list(map(str, amounts)) for amounts in description.amounts] == [["CH3COOH"], ["NaOH"]]

"""Tables of mixing terms and of temperature terms, as papers print them."""

import math

import pytest

from ionsdb.errors import FileError

MIXTURE = {"Na+": 1.0, "K+": 2.0, "Cl-": 3.0}
OVERLAY = "mine+usgs-pitzer"


@pytest.fixture
def ln_gamma(db, write):
    """Import a table, and return ln gamma of a species with it; then take the table back."""

    def compute(text, species="Na+", composition=MIXTURE, temperature=298.15):
        batch = db.import_file(write(text), source="mine").summary["batch"]
        result = db.mixture(composition, temperature=temperature, parameter_set=OVERLAY)
        db.imports(undo=batch)
        return math.log(result[f"gamma[{species}]"].item())

    return compute


@pytest.mark.parametrize(
    "header",
    ["ion1,ion2,ion3,theta,psi", "i,j,k,θ,ψ", "cation,cation,anion,theta,psi"],
)
def test_theta_and_psi_enter_as_in_pitzers_equation(ln_gamma, header):
    gain = ln_gamma(f"{header}\nNa+,K+,Cl-,-0.012,-0.0018\n")
    gain -= ln_gamma(f"{header}\nCl-,Na+,K+,0,0\n")
    assert gain == pytest.approx(2 * 2.0 * -0.012 + 2.0 * 3.0 * -0.0018)


def test_lambda_and_zeta_enter_as_in_pitzers_equation(ln_gamma):
    brine = {"Na+": 2.0, "Cl-": 2.0, "CO2": 1e-9}
    table = "neutral,ion,ion,lambda,zeta\nCO2,Na+,,0.1,\nCO2,Cl-,-,0.02,\nCO2,Na+,Cl-,,-0.01\n"
    expected = 2 * 2.0 * (0.1 + 0.02) + 2.0 * 2.0 * -0.01
    assert ln_gamma(table, "CO2", brine) == pytest.approx(expected, abs=1e-7)


def test_a_theta_that_two_rows_repeat_is_stored_once(db, write):
    table = "i,j,k,theta,psi\nNa,K,Cl,-0.012,-0.0018\nNa,K,SO4,-0.012,-0.010\n"
    summary = db.import_file(write(table), source="mine").summary
    assert (summary["added"], summary["skipped"]) == (3, 1)


@pytest.mark.parametrize(
    ("table", "at_50_c"),
    [
        ("i,j,theta,theta_t,theta_t2\nNa+,K+,0.01,2e-4,-3e-6", 0.01 + 2e-4 * 25 - 3e-6 * 625),
        ("i,j,θ,10^4 dθ/dT,∂²θ/∂T²\nNa+,K+,0.01,2,-6e-6", 0.01 + 2e-4 * 25 - 3e-6 * 625),
        ("i,j,theta,dtheta/dT (g/mol/K)\nNa+,K+,0.01,0.2", 0.01 + 2e-4 * 25),
        (
            "parameter,species1,species2,value,a1,a2,a3,a4,a5\ntheta,Na+,K+,0.01,14,0.1,,1e-7,900",
            0.01
            + 14 * (1 / 323.15 - 1 / 298.15)
            + 0.1 * math.log(323.15 / 298.15)
            + 1e-7 * (323.15**2 - 298.15**2)
            + 900 * (323.15**-2 - 298.15**-2),
        ),
    ],
)
def test_temperature_terms(ln_gamma, table, at_50_c):
    gain = ln_gamma(table, temperature=323.15)
    gain -= ln_gamma("i,j,theta,theta_t\nNa+,K+,0,0", temperature=323.15)
    assert gain == pytest.approx(2 * 2.0 * at_50_c)


def test_the_stated_range_of_a_mixing_term_holds_in_an_overlay(db, write):
    table = "i,j,theta,theta_t,m_max,t_min (C),t_max (C)\nNa+,K+,0.01,1e-4,4,10,40"
    db.import_file(write(table), source="mine")
    amounts = {"NaCl": [1, 1, 2.5], "KCl": [1, 1, 2.5]}
    result = db.mixture(amounts, temperature=[308.15, 323.15, 308.15], parameter_set=OVERLAY)
    assert [flag is False for flag in result["in_range"].tolist()] == [False, True, True]


def test_the_slope_of_a_salts_term(ln_gamma):
    salt = {"Na+": 2.0, "Cl-": 2.0}
    table = "salt,beta0,beta1,dbeta0/dT\nNaCl,0.0765,0.2664,{}\n"
    gain = ln_gamma(table.format(7e-4), "Na+", salt, 308.15)
    gain -= ln_gamma(table.format(0), "Na+", salt, 308.15)
    assert gain == pytest.approx(2 * 2.0 * 7e-4 * 10)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("ion1,ion2,theta\nNa+,Cl-,0.1", "theta belongs to two different ions of the same sign"),
        ("salt,theta\nNaCl,0.1", "theta belongs to two different ions"),
        ("i,j,theta\nNa+,Na+,0.1", "theta belongs to two different ions"),
        ("i,j,k,theta,psi\nNa+,K+,,0.1,0.1", "psi belongs to .* and one of the other"),
        ("i,j,k,psi\nNa+,K+,Li+,0.1", "psi belongs to"),
        ("species,ion,lambda\nNa+,Cl-,0.1", "lambda belongs to a neutral solute"),
        ("i,j,k,zeta\nCO2,Na+,K+,0.1", "zeta belongs to a neutral solute, a cation and an anion"),
        ("parameter,i,j,value\nbeta0,Na+,K+,0.1", "beta0 belongs to one cation and one anion"),
        ("parameter,i,j,value\ntheat,Na+,K+,0.1", "unknown parameter 'theat'"),
        ("salt,beta0,beta1,q1,q2\nNaCl,1,1,1,1", "does not state the function of temperature"),
        ("salt,beta0,beta1,a1\nNaCl,1,1,1", "does not state the function of temperature"),
        ("parameter,salt,a1,a2\nbeta0,NaCl,1,1", "does not state the function of temperature"),
        ("parameter,salt,value,a1,a6\nbeta0,NaCl,1,1,1", "function of temperature for 'a6'"),
        ("parameter,salt,value,a1\nalpha1,NaCl,2,1", "alpha1 cannot change with temperature"),
        ("salt,dbeta0/dT\nNaCl,7e-4", "needs the value of beta0 at 25 C"),
        ("i,j,theta,theta_t,T (C)\nNa+,K+,0.1,1e-4,50", "must be 25 C"),
        ("i,j,theta,theta_t,dtheta/dT\nNa+,K+,0.1,1e-4,1e-4", "says again how theta changes"),
    ],
)
def test_refusals(db, write, table, cause):
    with pytest.raises(FileError, match=cause):
        db.import_file(write(table), source="mine")
    assert len(db.imports()) == 0

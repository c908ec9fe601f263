"""The reader against real PHREEQC, on generated spellings of a database."""

import random

import numpy as np
import pytest

from ionsdb.chem.names import Catalogue
from ionsdb.formats.phreeqc.reader import read_bundle
from ionsdb.models.equilibrium import log_k
from ionsdb.records import Constant
from tools import oracles

SPECIES = {
    "CaSO4": ["Ca+2 + SO4-2 = CaSO4", "Ca++ +SO4--=CaSO4", "1.000 SO4-2 + 1Ca+2 = CaSO4"],
    "MgOH+": ["Mg+2 + H2O = MgOH+ + H+", "Mg+2+H2O-H+=MgOH+", "+1 Mg++ + H2O = MgOH+1 +1.0 H+"],
    "NaSO4-": ["Na+ + SO4-2 = NaSO4-", "Na++SO4-2=NaSO4-1", "Na+1 + SO4 -2 = Na SO4-"],
    "CaCl2": ["Ca+2 + 2Cl- = CaCl2", "Ca+2 + Cl- + Cl- = CaCl2", "Ca+2 = CaCl2 - 2 Cl-"],
}
PHASES = {
    "Halite": ["NaCl = Na+ + Cl-", "NaCl(s)=Cl-+Na+"],
    "Gypsum": ["CaSO4:2H2O = Ca+2 + SO4-2 + 2H2O", "CaSO4:2H2O - 2 H2O(l) = Ca++ + SO4--"],
    "Al": ["KCl = K+ + Cl-"],  # a name that might be taken for an option
}
ION_PRODUCTS = {
    "Halite": 'LA("Na+") + LA("Cl-")',
    "Gypsum": 'LA("Ca+2") + LA("SO4-2") + 2 * LA("H2O")',
    "Al": 'LA("K+") + LA("Cl-")',
}
NAMED_KEYWORDS = ["NAMED_EXPRESSIONS", "NAMED_LOG_K", "NAMED_ANALYTICAL_EXPRESSION"]
UNITS = ["", "kJ", "kJ/mol", "kcal", "KCAL/mol", "cal", "J/mol", "joules", "kilocalories"]
LLNL_TABLE = {
    ("temperatures", "temp"): [0.01, 25, 100],
    ("dh_a", "adh", "debye_huckel_a"): [0.49, 0.52, 0.6],
    ("dh_b", "bdh", "debye_huckel_b"): [0.32, 0.33, 0.35],
    ("bdot", "b_dot"): [0.037, 0.041, 0.046],
    ("co2_coefs", "c_co2"): [-1.0312, 0.0012806, 255.9, 0.4445, -0.001606],
}
SALTS = ["Na+ Cl-", "K+ Cl-", "Mg+2 Cl-", "Na+ SO4-2", "Mg+2 SO4-2"]
PITZER_TERMS = {
    **dict.fromkeys(("b0", "b1", "c0"), SALTS),
    "b2": SALTS[2:],  # PHREEQC leaves that of KCl out of MacInnes's scale
    "theta": ["Na+ Mg+2", "Cl- SO4-2"],
    "psi": ["Na+ Mg+2 Cl-"],
    "lambda": ["MgSO4 Na+", "MgSO4 MgSO4"],
    "zeta": ["MgSO4 Na+ Cl-"],
    "eta": ["MgSO4 Na+ K+"],
    "mu": ["MgSO4 MgSO4 MgSO4", "MgSO4 MgSO4 Na+"],
}
BRINE = {"Na": 0.5, "K": 0.1, "Mg": 0.2, "Ca": 0.01, "Cl": 0.62, "S": 0.2}
SALTS_OF_BRINE = {"NaCl": 0.5, "KCl": 0.1, "CaCl2": 0.01, "MgSO4": 0.2}


class Speller(random.Random):
    """Each method returns statements, in one of the many ways that PHREEQC takes them."""

    def case(self, word):
        return self.choice([word.lower(), word.upper(), word.capitalize()])

    def option(self, *names, shortest=1):
        name = self.choice(names)
        if self.random() < 0.3:
            return self.case(name)
        return "-" + self.case(name[: self.randint(min(shortest, len(name)), len(name))])

    def number(self, size):
        return format(self.uniform(-size, size), self.choice([".4f", "+.3e", ".5E", ".6g"]))

    def numbers(self, *sizes):
        gap = self.choice([" ", "\t", "  \\\n  ", " \\ \n"])
        return gap.join(map(self.number, sizes[: self.randint(1, len(sizes))]))

    def log_k(self):
        return f"{self.option('log_k', 'logk')}{self.choice([' ', ' = ', ' ='])}{self.number(2)}"

    def constants(self, may_add):
        equals = self.choice([" ", " = "])
        forms = [
            self.log_k(),
            f"{self.option('delta_h', 'deltah')}{equals}{self.number(5)} {self.choice(UNITS)}",
            f"{self.option('analytical_expression', 'a_e', 'ae', shortest=2)} "
            + self.numbers(1, 1e-3, 200, 0.2, 1e4, 1e-6),
            "-analytic 0 0 0",
        ]
        for name in may_add:
            factor = self.choice(["", self.number(1)])
            forms.append(f"{self.option('add_logk', 'add_log_k', shortest=2)} {name} {factor}")
        return [self.log_k(), *self.choices(forms, k=self.randint(0, 4))]

    def reaction(self, equations, may_add):
        added = [f"{self.option('add_constant', shortest=5)} {self.number(1)}"]
        return [self.choice(equations), *self.constants(may_add), *added[: self.randint(0, 1)]]

    def reactions(self):
        blocks = [
            [self.choice(NAMED_KEYWORDS), "First", *self.constants(["second"])],
            [self.choice(NAMED_KEYWORDS), "Second", *self.constants([])],
        ]
        blocks[1] += self.choice([[], [f"-ln_alpha1000 {self.numbers(50, 0.1)}"]])
        named = self.choice([(), ("first", "SECOND")])
        blocks = [*(blocks if named else []), ["TITLE", "log_k 9"]]
        for name in [*SPECIES, *self.choices(list(SPECIES), k=2)]:
            blocks.append(["SOLUTION_SPECIES", *self.reaction(SPECIES[name], named)])
        for name in [*PHASES, self.choice(list(PHASES))]:
            opening = name + self.choice(["", " 12"])
            blocks.append(["PHASES", opening, *self.reaction(PHASES[name], named)])
        self.shuffle(blocks)
        return [line for keyword, *rest in blocks for line in (self.case(keyword), *rest)]

    def gamma(self):
        slope = self.choice(["", self.number(0.1)])
        return f"{self.option('gamma')} {self.choice([0, 3.5, 5])} {slope}"

    def solutes(self, options):
        """`options` gives the lines on gamma of an ion (True) or of a neutral species."""
        lines = ["SOLUTION_SPECIES"]
        for ion in ("H+", "Na+", "K+", "Mg+2", "Ca+2", "Cl-", "SO4-2"):
            lines += [f"{ion} = {ion}", *options(True)]
        lines += ["H2O = OH- + H+", "log_k -14", *options(True)]
        for name, forms in SPECIES.items():
            log_k = "log_k -12" if name == "MgOH+" else "log_k 0.5"
            lines += [self.choice(forms), *options(name[-1] in "+-"), log_k]
        return lines

    def wateq(self):
        return self.solutes(lambda _: [self.gamma() for _ in range(self.randint(0, 2))])

    def llnl(self):
        def options(is_ion):
            size = f"{self.option('llnl_gamma', shortest=2)} {self.choice([0, 3.5, 5])}"
            every = [size, self.gamma(), self.option("co2_llnl_gamma", shortest=2)]
            return self.choices(every, k=self.randint(0, 2)) + ([size] if is_ion else [])

        lines = [self.choice(["LLNL_AQUEOUS_MODEL_PARAMETERS", "llnl_aqueous_model"])]
        for names, column in LLNL_TABLE.items():
            gap = self.choice([" ", "\n"])
            lines.append(gap.join([self.option(*names, shortest=20), *map(str, column)]))
        return lines + self.solutes(options)

    def terms(self, option, groups, size):
        lines = [option]
        for group in [*groups, self.choice(groups)]:
            species = self.sample(group.split(), k=len(group.split()))
            numbers = self.numbers(size, 5, 0.01, 1e-4, 1e-7, 100)
            lines.append(f"{' '.join(species)} {numbers}")
        return lines

    def pitzer(self):
        options = [
            self.terms(self.option(name, shortest=3), groups, 0.01 if name == "c0" else 0.1)
            for name, groups in PITZER_TERMS.items()
        ]
        for names in [("macinnes", "macinnis", "mac"), ("use_etheta", "etheta")] * 2:
            value = self.choice(["", "true", "false", "F", "no"])
            options.append([f"{self.option(*names, shortest=3)} {value}"])
        alphas = [f"{salt} {self.choice(['1.5', '1.7 9', '0 8'])}" for salt in SALTS[2:]]
        options.append([self.option("alphas"), *alphas])
        options.append(self.choice([[], [self.option("aphi", shortest=2), "0.4 10"]]))
        self.shuffle(options)
        opening = ["Mg+2 + SO4-2 = MgSO4", "log_k 1", self.case("PITZER")]
        return opening + [line for option in options for line in option]

    def sit(self):
        first = self.terms(self.option("epsilon"), SALTS, 0.1)
        return ["SIT", *first, *self.terms(self.option("epsilon1", shortest=8), SALTS[:2], 0.05)]

    def text(self, lines):
        ends = ["\n", "\n\n\t", "; ", ";", " # log_k 9; -gamma 9 9 \\\n", "\r\n"]
        after = self.choice(["", "END\nSOLUTION_SPECIES\nCa+2 + SO4-2 = CaSO4\nlog_k 9\n"])
        return "".join(line + self.choice(ends) for line in lines) + after


@pytest.mark.parametrize("seed", range(60))
def test_log_k(basis, seed):
    speller = Speller(seed)
    text = basis + speller.text(speller.reactions())
    bundle = read_bundle(text, Catalogue({}), as_computed=True)
    assert not bundle.problems
    constants = {constant.defines: constant for constant in bundle.of_type(Constant)}
    calls = [f'LK_SPECIES("{name}")' for name in SPECIES]
    # LK_PHASE would count -add_logk twice.
    calls += [f'{product} - SI("{name}")' for name, product in ION_PRODUCTS.items()]
    names = [*SPECIES, *PHASES]
    script = f"SELECTED_OUTPUT\n-reset false\nUSER_PUNCH\n-headings {' '.join(names)}\n"
    script += f"10 PUNCH {', '.join(calls)}\n"
    dilute = dict.fromkeys(BRINE, 1e-12)
    script += "".join(oracles.solution(dilute, celsius, "3") + "END\n" for celsius in (25, 80))
    theirs = oracles.run(oracles.loaded(text), script)
    for name in names:
        terms = dict(zip(log_k.ANALYTIC, log_k.analytic_form(constants[name]), strict=True))
        ours = log_k.evaluate("analytic", terms, np.array([298.15, 353.15]))
        assert ours == pytest.approx(theirs[name], abs=1e-4), name  # PHREEQC's R is 8.3147
        assert constants[name].log_k == pytest.approx(theirs[name][0], abs=0.005)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("model", ["wateq", "llnl", "pitzer", "sit"])
def test_activity_coefficients(db, load, basis, model, seed):
    speller = Speller(seed)
    pairs = ["K+ + Cl- = KCl", "Na+ + Cl- = NaCl", "Ca+2 + Mg+2 + 2 SO4-2 = CaMg(SO4)2"]
    in_reactions = [f"{pair}; log_k -9" for pair in pairs]  # or speciate would not know the ions
    text = speller.text(in_reactions + getattr(speller, model)())
    load(text)
    theirs = oracles.speciate(oracles.loaded(basis + text), oracles.solution(BRINE, 50))
    ours = db.speciate(SALTS_OF_BRINE, temperature=323.15, parameter_set="mine")
    for name, gamma in zip(ours["species"], ours["gamma"], strict=True):
        assert np.log(gamma) == pytest.approx(theirs.ln_gamma[name], abs=3e-4), name
    if model in ("pitzer", "sit"):
        ln_water = -0.01801528 * theirs.phi * sum(theirs.molality.values())
        assert np.log(ours["water_activity"]) == pytest.approx(ln_water, rel=1e-4)

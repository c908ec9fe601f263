"""Pitzer's ion-interaction model, for one salt or any mixture.

Pitzer, Activity Coefficients in Electrolyte Solutions, 2nd ed., chapter 3 (1991).
`pitzer_definition.py` states the model plainly. This is its fast form, in which each term is the
derivative of one term of the excess Gibbs energy per kg of water,

    G/RT = f(I) + sum mc ma (2 B + Z C) + sum 2 mi mj (theta + E-theta) + sum 2 mn mi lambda
           + sum mi mj mk (psi or zeta)

and `osmotic` collects (phi - 1) sum(m) / 2. To reach saturation, a salt may have further
exponential terms in B, and further virial terms mc ma (Z^2 D + Z^3 E + ...).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, permutations

import numpy as np

from ionsdb.arrays import Array, Real
from ionsdb.chem.species import Species, from_name
from ionsdb.errors import InputError, listed
from ionsdb.models.activity.model import (
    TINY,
    Key,
    Model,
    Term,
    Terms,
    charges_of,
    key,
    label,
    salts_of,
)
from ionsdb.models.activity.unsymmetrical import e_theta
from ionsdb.models.solvent.water import Solvent

B = 1.2
BETAS = ("beta1", "beta2", "beta3", "beta4", "beta5")
ALPHAS = ("alpha1", "alpha2", "alpha3", "alpha4", "alpha5")
# The one for the power k adds 2 (nu+ nu-)^((k + 1)/2) / nu x m^k to phi, from k = 2 for cphi.
VIRIALS = ("cphi", "dphi", "ephi", "fphi", "gphi", "hphi")
_MIXING_TERMS = ("theta", "lambda", "psi", "zeta", "eta", "mu")


def usual_alphas(cation: Species, anion: Species) -> tuple[float, float]:
    """Return alpha1 and alpha2 for a salt's charge type, in (kg/mol)^0.5."""
    low, high = sorted((cation.charge, -anion.charge))
    if low == 1:
        return 2.0, 12.0
    return (1.4, 12.0) if high == 2 else (2.0, 50.0)


def long_range(root: Array, b: float = B) -> tuple[Array, Array]:
    """Return the Debye-Hückel functions f-gamma and f-phi, each over A_phi, at root = sqrt(I).

    f-phi = -sqrt(I) / (1 + b sqrt(I)),    f-gamma = f-phi - (2/b) ln(1 + b sqrt(I))
    """
    scaled = b * root
    f_phi = root / (-1 - scaled)
    return f_phi - (2 / b) * np.log1p(scaled), f_phi


def _g(alpha: float, root: Array) -> tuple[Array, Array]:
    """Return g(x) = 2 (1 - (1 + x) e^-x) / x^2 at x = alpha sqrt(I), and I dg/dI.

    The arithmetic is in place, since new arrays would take much of the kernel's time.
    """
    minus_x = -alpha * root
    decay = np.exp(minus_x)
    g = minus_x - 1
    g *= decay
    g += 1
    minus_x *= minus_x
    g /= minus_x
    g += g
    decay -= g
    return g, decay


def _h(x: Array) -> tuple[Array, Array]:
    """Return Archer's h(x) = (6 - (6 + 6x + 3x^2 + x^3) e^-x) / x^4, and I dh/dI."""
    decay = np.exp(-x)
    h = (6 - (6 + x * (6 + x * (3 + x))) * decay) / x**4
    return h, decay / 2 - 2 * h


@dataclass(frozen=True)
class Binary:
    """The terms of one salt. `cation` and `anion` are the rows of its ions."""

    cation: int
    anion: int
    beta0: Term
    betas: tuple[tuple[Term, float], ...]  # beta1, beta2 and so on, each with its alpha
    cphi: Term | None
    c_per_cphi: float
    c1: tuple[Term, float] | None  # with its omega
    higher: tuple[tuple[int, Term, float], ...]  # beyond cphi: the power of m, and its factor in G

    def higher_sums(self, big_z: Array, t: Real) -> tuple[Array, Array]:
        """Return Z D + Z^2 E + ..., and that sum with each term times its power of m less one."""
        plain, weighted = np.zeros_like(big_z), np.zeros_like(big_z)
        z_power, reached = big_z, 3
        for power, term, factor in self.higher:
            for _ in range(power - reached):
                z_power = z_power * big_z
            reached = power
            part = (factor * term.at(t)) * z_power
            plain += part
            weighted += (power - 1) * part
        return plain, weighted


@dataclass(frozen=True)
class Pitzer:
    """Pitzer's model with its terms in place. An int in a term is the row of a species."""

    charges: Array
    binaries: tuple[Binary, ...]
    pairs: tuple[tuple[int, int, Term], ...]  # theta and lambda
    triplets: tuple[tuple[int, int, int, Term], ...]  # psi, zeta, eta and mu
    unlike: tuple[tuple[int, int], ...]  # pairs of charges of one sign
    solvent: Solvent
    a_phi: Term | None
    phi_only: tuple[tuple[int, int, Term], ...] = ()  # a beta whose alpha is 0, as PHREEQC has it

    def __call__(self, molality: Array, temperature: Real) -> tuple[Array, Array]:
        """Return ln gamma (species by sample) and phi, from mol/kg and kelvin.

        Each `_add_` method adds its terms to `ln_gamma`, `osmotic` and `slope` in place.
        """
        m, z = molality, self.charges
        a_phi = self._a_phi_at(temperature)
        strength = (0.5 * z * z) @ m + TINY
        root = np.sqrt(strength)
        f_gamma, f_phi = long_range(root)
        ln_gamma = np.zeros_like(m)
        osmotic = a_phi * f_phi * strength
        slope = np.zeros_like(strength)  # I times the rest of Pitzer's F
        c_sum = self._add_binaries(m, temperature, root, ln_gamma, osmotic, slope)
        self._add_unlike_charges(m, a_phi, root, ln_gamma, osmotic, slope)
        self._add_mixing(m, temperature, ln_gamma, osmotic)
        f = a_phi * f_gamma + slope / strength
        by_charge = {size: size * size * f + size * c_sum for size in set(abs(z)) - {0}}
        for row, size in zip(ln_gamma, abs(z), strict=True):
            if size:
                row += by_charge[size]
        return ln_gamma, 1 + 2 * (osmotic + slope) / (m.sum(axis=0) + TINY)

    def _a_phi_at(self, t: Real) -> Real:
        return self.a_phi.at(t) if self.a_phi else self.solvent.debye_huckel(t)[0] / 3

    def of_salt(self, molality: Array, t: Real) -> tuple[Array, Array]:
        """Return ln gamma and phi of one neutral salt, whose sums cost half as much."""
        has_more = self.pairs or self.triplets or self.phi_only
        if len(self.binaries) != 1 or (pair := self.binaries[0]).c1 or has_more:
            return self(molality, t)
        m, (zc, za) = molality[0], abs(self.charges).tolist()
        ratio, per_cation, a_phi = zc / za, zc * (zc + za) / 2, self._a_phi_at(t)
        root = np.sqrt(per_cation * m + TINY)
        f, f_phi = long_range(root)
        b = pair.beta0.at(t)
        b_slope: Real = 0.0
        for beta, alpha in pair.betas:
            g, g_slope = _g(alpha, root)
            b, b_slope = beta.at(t) * g + b, beta.at(t) * g_slope + b_slope
        c = m * (zc * pair.c_per_cphi * pair.cphi.at(t)) if pair.cphi else 0.0
        in_gamma, in_phi = b + 1.5 * c, b + b_slope + 2 * c
        if pair.higher:
            big_z = (2 * zc) * m
            plain, weighted = pair.higher_sums(big_z, t)
            in_gamma = in_gamma + big_z * (plain / 2 + weighted / 4)
            in_phi = in_phi + big_z * (plain + weighted) / 2
        parts = np.empty_like(molality)
        np.add(a_phi * f, (ratio / per_cation * b_slope) * m, out=parts[0])
        np.multiply(m, in_gamma, out=parts[1])
        phi = in_phi * m * (2 * ratio / (1 + ratio)) + (zc * za * a_phi) * f_phi + 1
        return np.array([[zc * zc, 2 * ratio], [za * za, 2.0]]) @ parts, phi

    def _add_binaries(
        self, m: Array, t: Real, root: Array, ln_gamma: Array, osmotic: Array, slope: Array
    ) -> Array:
        """Add the terms of each salt in place, and return the derivative of their G in Z."""
        big_z = abs(self.charges) @ m
        c_sum = np.zeros_like(root)
        shapes: dict[float, tuple[Array, Array]] = {}
        for pair in self.binaries:
            product = m[pair.cation] * m[pair.anion]
            b = pair.beta0.at(t)
            b_slope: Real = 0.0
            for beta, alpha in pair.betas:
                if alpha not in shapes:
                    shapes[alpha] = _g(alpha, root)
                size = beta.at(t)
                g, g_slope = size * shapes[alpha][0], size * shapes[alpha][1]
                b, b_slope = np.add(g, b, out=g), np.add(g_slope, b_slope, out=g_slope)
            c = pair.cphi.at(t) * pair.c_per_cphi if pair.cphi else 0.0
            if pair.c1:
                (h, h_slope), size = _h(pair.c1[1] * root), pair.c1[0].at(t)
                c, b_slope = c + 4 * size * h, b_slope + 2 * size * h_slope * big_z
            virial = b + big_z * c
            osmotic += product * virial
            virial = virial + b
            ln_gamma[pair.cation] += m[pair.anion] * virial
            ln_gamma[pair.anion] += m[pair.cation] * virial
            slope += product * b_slope
            c_sum += product * c
            if pair.higher:
                plain, weighted = pair.higher_sums(big_z, t)
                ln_gamma[pair.cation] += m[pair.anion] * big_z * plain
                ln_gamma[pair.anion] += m[pair.cation] * big_z * plain
                osmotic += product * big_z * (plain + weighted) / 2
                c_sum += product * weighted
        return c_sum

    def _add_unlike_charges(
        self, m: Array, a_phi: Real, root: Array, ln_gamma: Array, osmotic: Array, slope: Array
    ) -> None:
        """Add E-theta in place. It depends only on the charges, so like ions are pooled."""
        terms: dict[tuple[int, int], tuple[Array, Array]] = {}
        for first, second in self.unlike:
            sizes = (abs(first), abs(second))
            if sizes not in terms:
                terms[sizes] = e_theta(*sizes, a_phi, root)
            theta, theta_slope = terms[sizes]
            rows = [np.flatnonzero(self.charges == charge) for charge in (first, second)]
            totals = [m[group[0]] if len(group) == 1 else m[group].sum(axis=0) for group in rows]
            for group, other in zip(rows, totals[::-1], strict=True):
                share = 2 * theta * other
                for row in group:
                    ln_gamma[row] += share
            product = totals[0] * totals[1]
            osmotic += product * theta
            slope += product * theta_slope

    def _add_mixing(self, m: Array, t: Real, ln_gamma: Array, osmotic: Array) -> None:
        """Add the terms that do not depend on I in place: theta, lambda, psi, zeta, eta, mu."""
        for i, j, term in self.pairs:
            size = term.at(t) * (0.5 if i == j else 1)
            scaled = size * m[i]
            osmotic += scaled * m[j]
            ln_gamma[j] += 2 * scaled
            ln_gamma[i] += 2 * size * m[j]
        for i, j, k, term in self.triplets:
            size = term.at(t)
            scaled = size * m[i]
            both = scaled * m[j]
            osmotic += both * m[k]
            ln_gamma[k] += both
            ln_gamma[j] += scaled * m[k]
            ln_gamma[i] += size * m[j] * m[k]
        for i, j, term in self.phi_only:
            osmotic += term.at(t) * m[i] * m[j]


def _is_zero(term: Term) -> bool:
    return not term.value and not term.coefficients


def _without_alpha(terms: Terms) -> list[Key]:
    """Return the keys of the betas whose alpha is given as 0."""
    beta_of = dict(zip(ALPHAS, BETAS, strict=True))
    zeros = [(beta_of[a], ions) for (a, ions), t in terms.items() if a in beta_of and _is_zero(t)]
    return [beta for beta in zeros if beta in terms and not _is_zero(terms[beta])]


def _remarks(species: Sequence[Species], terms: Terms) -> list[str]:
    """Return warnings about terms that break Gibbs-Duhem or are left out."""
    remarks = []
    if betas := _without_alpha(terms):
        remarks.append(
            f"The alpha of {listed(map(label, betas), 6)} is 0. As in PHREEQC, such a term adds "
            "to phi and not to gamma, which breaks the Gibbs-Duhem relation."
        )
    if strays := [
        label((name, solutes))
        for (name, solutes), term in terms.items()
        if name in ("beta0", *BETAS, *VIRIALS) and not _is_zero(term)
        if not salts_of([from_name(solute) for solute in solutes])
    ]:
        remarks.append(f"Not of a cation and an anion, and so left out: {listed(strays, 6)}.")
    return remarks


def _binary(cation: Species, anion: Species, index: dict[str, int], terms: Terms) -> Binary:
    """Gather the terms of one salt. `index` gives the row of each species."""

    def get(name: str) -> Term | None:
        term = terms.get(key(name, cation, anion))
        return None if term is None or _is_zero(term) else term

    alphas = dict(zip(ALPHAS, usual_alphas(cation, anion), strict=False))
    alphas |= {name: alpha.value for name in ALPHAS if (alpha := get(name))}
    betas = []
    for beta_name, alpha_name in zip(BETAS, ALPHAS, strict=True):
        if beta := get(beta_name):
            if alpha_name not in alphas:
                raise InputError(f"{beta_name} of {cation} and {anion} needs its {alpha_name}.")
            betas.append((beta, alphas[alpha_name]))
    z_per_m = 2 * (-cation.charge * anion.charge) ** 0.5
    higher = [
        (power, term, 2 / (power * z_per_m ** (power - 1)))
        for power, name in enumerate(VIRIALS[1:], start=3)
        if (term := get(name))
    ]
    c1, omega = get("c1"), get("omega")
    return Binary(
        cation=index[cation.name],
        anion=index[anion.name],
        beta0=get("beta0") or Term(0.0),
        betas=tuple(betas),
        cphi=get("cphi"),
        c_per_cphi=1 / z_per_m,
        c1=(c1, omega.value) if c1 and omega else None,
        higher=tuple(higher),
    )


def _unlike_charges(species: Sequence[Species], terms: Terms) -> tuple[tuple[int, int], ...]:
    """Return the pairs of charges that have an E-theta, unless the set turns it off."""
    if not terms.get(key("use_etheta"), Term(1.0)).value:
        return ()
    charges = sorted({solute.charge for solute in species}, key=abs)
    return tuple((i, j) for i, j in combinations(charges, 2) if i * j > 0)


def _build(species: Sequence[Species], terms: Terms, solvent: Solvent) -> Pitzer:
    index = {solute.name: place for place, solute in enumerate(species)}
    pairs, triplets = [], []
    phi_only = {beta: terms[beta] for beta in _without_alpha(terms)}
    terms = {name: term for name, term in terms.items() if name not in phi_only}
    for (name, solutes), term in terms.items():
        if name not in _MIXING_TERMS or _is_zero(term):
            continue
        rows = [index[solute] for solute in solutes]
        if len(rows) == 2:
            pairs.append((rows[0], rows[1], term))
        elif len(rows) == 3:
            orders = len(set(permutations(rows))) if name == "mu" else 1  # G has mu for each
            triplets += [(rows[0], rows[1], rows[2], term)] * orders
    with_terms = {solutes for _, solutes in terms}
    binaries = [
        _binary(cation, anion, index, terms)
        for cation, anion in salts_of(species)
        if (cation.name, anion.name) in with_terms
    ]
    return Pitzer(
        charges=charges_of(species),
        binaries=tuple(binaries),
        pairs=tuple(pairs),
        triplets=tuple(triplets),
        unlike=_unlike_charges(species, terms),
        solvent=solvent,
        a_phi=terms.get(key("a_phi")),
        phi_only=tuple((index[i], index[j], term) for (_, (i, j)), term in phi_only.items()),
    )


def _expected(species: Sequence[Species]) -> list[Key]:
    """Return the keys of the terms that a complete set would have for these species."""
    ions = [solute for solute in species if solute.charge]
    salts = salts_of(species)
    keys = [key(name, *salt) for name in ("beta0", "beta1", "cphi") for salt in salts]
    keys += [key("beta2", c, a) for c, a in salts if min(c.charge, -a.charge) > 1]
    like = [(i, j) for i, j in combinations(ions, 2) if i.charge * j.charge > 0]
    keys += [key("theta", i, j) for i, j in like]
    keys += [key("psi", i, j, k) for i, j in like for k in ions if k.charge * i.charge < 0]
    neutrals = [solute for solute in species if not solute.charge]
    keys += [key("lambda", neutral, ion) for neutral in neutrals for ion in ions]
    return keys + [key("zeta", neutral, *salt) for neutral in neutrals for salt in salts]


PITZER = Model(
    name="pitzer",
    equation="G/RT = -(4 A_phi I / b) ln(1 + b sqrt(I)) + sum mc ma (2 B + Z C) + mixing terms, "
    "with B = beta0 + beta1 g(alpha1 sqrt(I)) + beta2 g(alpha2 sqrt(I)), "
    "g(x) = 2 (1 - (1 + x) exp(-x)) / x^2, C = cphi / (2 sqrt(|zc za|)), Z = sum m |z|, b = 1.2. "
    "Unless stored, alpha1 and alpha2 are 2 and 12; 1.4 and 12 for 2:2; 2 and 50 above. "
    "A salt may have further terms beta3 g(alpha3 sqrt(I)) and so on, and dphi, ephi and so on, "
    "which add 2 (nu+ nu-)^((k + 1)/2) / nu x m^k to phi for k = 3, 4 and so on. "
    "ln gamma and phi are the derivatives of G",
    build=_build,
    parameters={
        **dict.fromkeys(("beta0", *BETAS, "theta", "lambda"), "kg/mol"),
        **dict.fromkeys(("cphi", "c1", "psi", "zeta"), "kg2/mol2"),
        **{name: f"kg{power}/mol{power}" for power, name in enumerate(VIRIALS, start=2)},
        **dict.fromkeys((*ALPHAS, "omega"), "1"),
    },
    per_salt=("beta0",),
    expected=_expected,
    mixing_terms=True,
    phreeqc_block="PITZER",
    phreeqc_units={"eta": "kg2/mol2", "mu": "kg2/mol2"},
    remarks=_remarks,
    linear=("beta0", *BETAS, *VIRIALS),
    shapes=ALPHAS,
)

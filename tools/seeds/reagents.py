"""seeds/reagents/acids_and_bases.csv: the species, formula and other names of each.

The species and other names are model-labelled. A formula is that of the uncharged compound, looked
up by name in the identifiers of the chemicals package; those that it lacks are model-labelled.
"""

from collections import defaultdict
from pathlib import Path

from ionsdb.chem.formula import is_formula
from ionsdb.chem.reactions import parse_reaction
from ionsdb.chem.reagents import anion_name, word_for
from ionsdb.chem.species import Species, from_name
from ionsdb.store.seeds import read_rows
from tools.seeds.writer import ROOT, Writer

# The form without its acidic protons, where that is not a word made from the name.
_BASES = {
    "2-amino-2-methyl-1-propanol": "Aminomethylpropanol",
    "2-methylpyridine": "Two_picoline",
    "3-methylpyridine": "Three_picoline",
    "4-methylpyridine": "Four_picoline",
    "1,10-phenanthroline": "Phenanthroline",
    "acetic acid": "CH3COO-",
    "ammonium": "NH3",
    "arsenic acid": "AsO4-3",
    "benzenesulfonic acid": "C6H5SO3-",
    "benzoic acid": "C6H5COO-",
    "boric acid": "H2BO3-",
    "bromic acid": "BrO3-",
    "carbonic acid": "CO3-2",
    "chloric acid": "ClO3-",
    "chlorous acid": "ClO2-",
    "chromic acid": "CrO4-2",
    "cyanic acid": "OCN-",
    "dichromic acid": "Cr2O7-2",
    "dithionic acid": "S2O6-2",
    "dithionous acid": "S2O4-2",
    "edta": "Edta-4",
    "formic acid": "HCOO-",
    "hydrazine": "N2H4",
    "hydrazoic acid": "N3-",
    "hydrobromic acid": "Br-",
    "hydrochloric acid": "Cl-",
    "hydrocyanic acid": "CN-",
    "hydrofluoric acid": "F-",
    "hydrogen hexafluorophosphide": "PF6-",
    "hydrogen sulfide": "HS-",
    "hydroiodic acid": "I-",
    "hypochlorous acid": "ClO-",
    "hypophosphorous acid": "H2PO2-",
    "iodic acid": "IO3-",
    "isophtalic acid": "Isophthalate-2",
    "nitric acid": "NO3-",
    "nitrous acid": "NO2-",
    "nta": "Nta-3",
    "oxalic acid": "C2O4-2",
    "perchloric acid": "ClO4-",
    "periodic acid": "IO4-",
    "permanganic acid": "MnO4-",
    "perrhenic acid": "ReO4-",
    "phenol": "C6H5O-",
    "phosphoric acid": "PO4-3",
    "phosphorous acid": "HPO3-2",
    "picric acid": "C6H2(NO2)3O-",
    "propionic acid": "C2H5COO-",
    "pyrophosphoric acid": "P2O7-4",
    "selenic acid": "SeO4-2",
    "selenious acid": "SeO3-2",
    "selenocyanic acid": "SeCN-",
    "sucrose": "C12H21O11-",
    "sulfuric acid": "SO4-2",
    "sulfurous acid": "SO3-2",
    "sulphamic acid": "NH2SO3-",
    "tartaric acid": "Tartarate-2",
    "thiocyanic acid": "SCN-",
    "thiosulfuric acid": "S2O3-2",
    "trimetaphosphoric acid": "P3O9-3",
}
# The everyday reagents have at least one.
_ALIASES = {
    "2-amino-2-methyl-1-propanol": "aminomethylpropanol",
    "2-ketoglutaric acid": "alpha-ketoglutaric acid;2-oxoglutaric acid",
    "2-mercaptoethanol": "mercaptoethanol;beta-mercaptoethanol;bme",
    "2-naphtalenesulfonic acid": "2-naphthalenesulfonic acid",
    "3,3-dimethylglutaric acid": "dimethylglutaric acid",
    "acetic acid": "hac;hoac;acoh;oac;ethanoic acid;glacial acetic acid",
    "adenosine diphosphate": "adp",
    "adenosine triphosphate": "atp",
    "1,10-phenanthroline": "phenanthroline;o-phenanthroline;phen",
    "bipyridine": "2,2'-bipyridine;bipy",
    "diethylenetriamine": "dien",
    "trimethylenediamine": "1,3-diaminopropane",
    "alanine": "ala",
    "amediol": "ampd;ammediol;2-amino-2-methyl-1,3-propanediol",
    "ammonium": "ammonia;nh3",
    "amp": "adenosine monophosphate",
    "arginine": "arg",
    "ascorbic acid": "vitamin c",
    "aspartic acid": "asp",
    "aspirin": "acetylsalicylic acid",
    "b-alanine": "beta-alanine",
    "barbital": "veronal;diethylbarbituric acid",
    "benzoic acid": "benzenecarboxylic acid",
    "bis-tris propane": "btp",
    "boric acid": "orthoboric acid",
    "cacodylic acid": "dimethylarsinic acid",
    "citric acid": "cit",
    "cysteine": "cys",
    "dichromic acid": "dichromate",
    "edta": "ethylenediaminetetraacetic acid;edetic acid",
    "ethanolamine": "monoethanolamine",
    "gamma-aminobutyric acid": "gaba",
    "glucose": "dextrose",
    "glutamic acid": "glu",
    "glycerol 2-phosphate": "glycerophosphate;beta-glycerophosphate",
    "glycine": "gly",
    "glycineamide": "glycinamide",
    "glycylglycine": "glygly;diglycine",
    "hepes": "4-(2-hydroxyethyl)-1-piperazineethanesulfonic acid",
    "hepps": "epps",
    "histidine": "his",
    "imidazole": "1h-imidazole",
    "isophtalic acid": "isophthalic acid",
    "lactic acid": "2-hydroxypropanoic acid",
    "lysine": "lys",
    "maleic acid": "cis-butenedioic acid",
    "malic acid": "hydroxysuccinic acid",
    "mes": "2-(n-morpholino)ethanesulfonic acid",
    "methylsulfonic acid": "methanesulfonic acid",
    "mops": "3-(n-morpholino)propanesulfonic acid",
    "nta": "nitrilotriacetic acid",
    "ornitine": "ornithine",
    "oxalic acid": "ethanedioic acid",
    "phosphoric acid": "orthophosphoric acid",
    "phthalic acid": "o-phthalic acid",
    "propionic acid": "propanoic acid",
    "salicylic acid": "2-hydroxybenzoic acid",
    "succinic acid": "butanedioic acid",
    "sulphamic acid": "amidosulfonic acid",
    "tartaric acid": "dihydroxysuccinic acid",
    "terephtalic acid": "terephthalic acid",
    "triethanolamine": "teoa",
    "trifluoroacetic acid": "tfa",
    "tris": "tham;trizma;tromethamine;trometamol;tris(hydroxymethyl)aminomethane",
    "tryptophane": "tryptophan",
}
# Where "ic acid" does not simply become "ate", nor "ous acid" "ite".
_ANIONS = {
    "glycine": "glycinate",
    "hydrazoic acid": "azide",
    "hydrobromic acid": "bromide",
    "hydrochloric acid": "chloride",
    "hydrocyanic acid": "cyanide",
    "hydrofluoric acid": "fluoride",
    "hydroiodic acid": "iodide",
    "hypophosphorous acid": "hypophosphite",
    "phosphoric acid": "phosphate",
    "phosphorous acid": "phosphite",
    "pyrophosphoric acid": "pyrophosphate",
    "sulfuric acid": "sulfate",
    "sulfurous acid": "sulfite",
    "tartaric acid": "tartrate",
    "thiosulfuric acid": "thiosulfate",
    "selenious acid": "selenite",
}
_FORMULAS = {
    "aces": "C4H10N2O4S",
    "adenosine triphosphate": "C10H16N5O13P3",
    "ada": "C6H10N2O5",
    "amp": "C10H14N5O7P",
    "ampso": "C7H17NO5S",
    "bes": "C6H15NO5S",
    "bicine": "C6H13NO4",
    "bis-tris": "C8H19NO5",
    "bis-tris propane": "C11H26N2O6",
    "caps": "C9H19NO3S",
    "capso": "C9H19NO4S",
    "ches": "C8H17NO3S",
    "dipso": "C7H17NO6S",
    "glycerol 2-phosphate": "C3H9O6P",
    "hepes": "C8H18N2O4S",
    "hepps": "C9H20N2O4S",
    "heppso": "C9H20N2O5S",
    "mes": "C6H13NO4S",
    "mops": "C7H15NO4S",
    "mopso": "C7H15NO5S",
    "pipes": "C8H18N2O6S2",
    "popso": "C10H22N2O8S2",
    "taps": "C7H17NO6S",
    "tapso": "C7H17NO7S",
    "tes": "C6H15NO6S",
    "tricine": "C6H13NO5",
    "tris": "C4H11NO3",
}
_KEPT_ABOVE = 9.5
_TABLES = ("example user db", "pubchem small", "pubchem large")


def _formulas(folder: Path, wanted: set[str]) -> dict[str, set[str]]:
    """The formulas of the compounds that go by each name, from the first table that has it."""
    formulas: dict[str, set[str]] = {}
    for table in _TABLES:
        in_table: dict[str, set[str]] = {}
        with (folder / f"chemical identifiers {table}.tsv").open(encoding="utf-8") as stream:
            for line in stream:
                cells = line.rstrip("\n").split("\t")
                is_one_molecule = "." not in cells[4]
                for name in wanted.intersection(cells[7:]) if is_one_molecule else ():
                    in_table.setdefault(name, set()).add(cells[2])
        formulas = in_table | formulas
    return formulas


def _steps() -> dict[str, dict[int, float]]:
    """For each name, the pKa by the charge of the form that the step leaves."""
    steps: dict[str, dict[int, float]] = defaultdict(dict)
    for table in ("ionize", "goldberg2002", "jess", "harris2010"):
        for row in read_rows(ROOT / "seeds" / "constants" / f"{table}.csv"):
            base, _ = parse_reaction(row["reaction"]).terms[-1]
            steps[row["defines"]][base.charge] = -float(row["log_k"])
    return steps


def _charge_in_salts(name: str, pkas: dict[int, float], lowest: int) -> int:
    """Sodium glutamate and sodium ascorbate keep the proton that only a strong base takes."""
    if name == "salicylic acid":
        return -1
    if not pkas or name in ("carbonic acid", "phosphoric acid", "arsenic acid") or lowest >= 0:
        return lowest
    return min([-1, *(charge for charge, pka in pkas.items() if pka < _KEPT_ABOVE)])


def derive(writer: Writer, packages: dict[str, Path]) -> None:
    steps = _steps()
    names = set(steps) | set(_BASES)
    aliases = {name: list(filter(None, _ALIASES.get(name, "").split(";"))) for name in names}
    names -= {alias for others in aliases.values() for alias in others}
    spellings = {name: [n for n in (name, *aliases[name]) if len(n) > 4] for name in names}
    folder = packages["chemicals==1.5.2"] / "chemicals" / "Identifiers"
    known = _formulas(folder, {text for texts in spellings.values() for text in texts})
    rows = []
    for name in sorted(names):
        base = _BASES.get(name) or Species(word_for(name), min(steps[name])).name
        found = next((known[text] for text in spellings[name] if text in known), set())
        formula = _FORMULAS.get(name) or (min(found) if len(found) == 1 else "")
        if is_formula(from_name(base).formula) or not is_formula(formula):
            formula = ""
        anions = [
            anion_name(text) or text for text in (name, *aliases[name]) if text.endswith(" acid")
        ]
        charge = _charge_in_salts(name, steps.get(name, {}), from_name(base).charge)
        rows.append(
            {"name": name, "base": base, "formula": formula, "charge_in_salts": charge}
            | {"anions": _ANIONS.get(name, ";".join(anions)), "aliases": ";".join(aliases[name])}
        )
    note = "Model-labelled, but most formulas are from chemicals 1.5.2."
    writer.write("reagents/acids_and_bases", rows, kind="acid_or_base", source="ionsdb", note=note)

"""The words by which laboratories name what they measure, in lower case and without accents."""

import re

ALKALINITY, CARBON = "alkalinity", "inorganic carbon"
PH, TEMPERATURE, CONDUCTIVITY, DENSITY = "pH", "temperature", "conductivity", "density"

# Of several columns for one quantity, that of the lowest rank is read first.
_BETTER = "dissolved diss dis filtered filt soluble field situ fld d gelost dissous disuelto"
_WORSE = "total tot unfiltered recoverable lab laboratory t gesamt totale labor"
RANKS = dict.fromkeys(_BETTER.split(), -1) | dict.fromkeys(_WORSE.split(), 1)
FILLERS = "water of in at as ion ions conc concentration value result measured meas reactive "
FILLERS += "ortho sample std standard unit units su aq w wert bei wasser de del en agua eau"
# How a result was obtained, which does not change what it is.
METHOD = re.compile(
    r"(?i)(?<![a-z0-9])(?:(?:by|via) (?:(?!as )[a-z0-9][\w.-]* ?)+|icp(?:[ _-]?(?:[oa]es|ms))?|ic"
    r"|[fg]?aas|ise|ion chromatography|flame|titr(?:ation|ated|imetric)|gran|electrode|method"
    r"|(?:turbidi|colou?ri|gravi|photo|potentio|argento)metr(?:ic|y)|incremental"
    r"|inflection[ -]point|fixed[ -]end ?point|(?:to|at|bis) ph ?4[.,_][2-5]"
    r"|(?:epa|sm|apha|iso|astm) ?[a-z]?[0-9]{3,5}[\w.-]*)(?![a-z0-9])"
)
CONDITIONS = {
    PH: "ph, p h, ph ph, ph s u, phf, phl",
    TEMPERATURE: "t, temp, temperature, temperatura, temperatur, wtemp, watertemp, tw, "
    "wassertemperatur",
    CONDUCTIVITY: "ec, sc, ce, spc, cond, spcond, sp cond, spec cond, conductivity, conductance, "
    "specific conductance, specific conductivity, electrical conductivity, electric conductivity, "
    "electrical conductivity ec, conductivity ec, elec cond, leitfahigkeit, "
    "elektrische leitfahigkeit, lf, conductivite, conductivite electrique, conductividad, "
    "conductividad electrica",
    DENSITY: "density, rho, dens, dichte, densidad",
    "gravity": "sg, specific gravity, spgr, sp gr, spgrav, spec grav",
}
# The names of each species, then the formula whose mass is meant where that is not its own.
USUAL = {
    "Na+": "na, sodium, natrium, sodio",
    "K+": "k, potassium, kalium, potasio",
    "Ca+2": "ca, calcium, kalzium, calcio",
    "Mg+2": "mg, magnesium, magnesio",
    "Cl-": "cl, chloride, chlorides, chlorid, chlorure, chlorures, cloruro, cloruros",
    "F-": "f, fluoride, fluorid, fluorure, fluorures, fluoruro, fluoruros",
    "Br-": "br, bromide, bromid, bromure, bromuro",
    "Li+": "li",
    "Sr+2": "sr",
    "Ba+2": "ba",
    "Al+3": "al, aluminum, aluminium",
    "Zn+2": "zn",
    "Pb+2": "pb",
    "Ni+2": "ni",
    "Cd+2": "cd",
    "SO4-2": "so4, s04, sulfate, sulphate, sulfates, sulphates, sulfat, sulfato, sulfatos",
    "HCO3-": "hco3, bicarbonate, bicarb, hydrogen carbonate, bicarbonate alkalinity, "
    "alkalinity bicarbonate, hc03, bicarbonates, hydrogencarbonat, hydrogenkarbonat, bicarbonat, "
    "hydrogenocarbonate, hydrogenocarbonates, bicarbonato, bicarbonatos",
    "CO3-2": "co3, carbonate, carbonate alkalinity, alkalinity carbonate, c03, "
    "carbonates, carbonat, karbonat, carbonato, carbonatos",
    "OH-": "hydroxide alkalinity, alkalinity hydroxide",
    "NO3-": "no3, n03, nitrate, nitrates, nitrat, nitrato, nitratos",
    "NO2-": "no2, nitrite, nitrites, nitrit, nitrito, nitritos",
    "NH4+": "nh4, ammonium, amonio",
    "NH4+ N": "ammoniacal nitrogen, ammoniacal n, nitrogen ammonia, tan",
    "PO4-3": "po4, phosphate, orthophosphate, opo4, o po4, phosphat, phosphates, fosfato, fosfatos",
    "Fe+2": "fe ii, feii, fe2, ferrous, ferrous iron",
    "Fe+3": "fe iii, feiii, fe3, ferric, ferric iron",
    "H4SiO4 SiO2": "sio2, silica, silice",
    "H4SiO4 Si": "si, silicon",
    "B(OH)3 B": "b, boron",
    ALKALINITY: "alkalinity, alk, talk, ta, tac, anc, acid neutralizing capacity, alkalinitat, "
    "alcalinidad, alcalinite, m alkalinity, m alk, alkalinity m, methyl orange alkalinity, "
    "ks4 3, ks 4 3, saurekapazitat, saurekapazitat ks4 3, saurekapazitat ks 4 3",
    CARBON: "dic, tic, inorganic carbon, carbon inorganic",
}
# An element that may have several valences, and the form that it is taken in.
ASSUMED = {"Fe": "Fe+2", "Mn": "Mn+2", "Cu": "Cu+2", "Co": "Co+2", "Cr": "Cr+3", "Sn": "Sn+2"}
ASSUMED |= {"Hg": "Hg+2", "U": "UO2+2", "As": "H3AsO4", "Se": "SeO4-2", "Mo": "MoO4-2"}
ASSUMED |= {"Sb": "Sb(OH)6-", "V": "VO2+", "S": "SO4-2", "P": "PO4-3", "I": "I-", "Tl": "Tl+"}
ELEMENTS = {"eisen": "Fe", "fer": "Fe", "hierro": "Fe", "mangan": "Mn", "manganeso": "Mn"}
# These head other things more often than elements, so they count only with a unit of their own.
NEEDS_UNIT = {"U", "V", "S", "P", "I", "Y", "SI", "CO", "AS", "SE", "MO", "SN", "SB", "CD", "SR"}
NEVER = {"H", "N", "C", "O", "No", "In", "NO"}
NO_IONS = {"chlorine", "bromine"}  # these are disinfectants
SUMS = {
    "Na+": r"(?:na|sodium)\+? ?(?:\+|plus|and|_|&)? ?(?:k|potassium)\+?|k\+? ?[+_]? ?na\+?",
    "NO3-": r"nox|(?:no[23]|nitr[ai]te)-? ?(?:\+|plus|and|_|&)? ?(?:no[23]|nitr[ai]te)-?",
    ALKALINITY: r"h?co3[-2]* ?[+_&] ?h?co3[-2]*",
}
# Other valences that exist only bound to oxygen.
VALENCES = {"As(III)": "H3AsO3", "As(V)": "H3AsO4", "Cr(VI)": "CrO4-2", "Se(IV)": "SeO3-2"}
VALENCES |= {"Se(VI)": "SeO4-2", "Sb(III)": "Sb(OH)3", "Sb(V)": "Sb(OH)6-", "S(VI)": "SO4-2"}
VALENCES |= {"U(VI)": "UO2+2"}
# What a total holds besides the form that it is taken in. These may have columns of their own.
PARTS = {"Na+": "K+", "NO3-": "NO2-", "Fe+2": "Fe+3", "Mn+2": "Mn+3", "Cu+2": "Cu+"}
PARTS |= {"Cr+3": "CrO4-2", "H3AsO4": "H3AsO3", "SeO4-2": "SeO3-2", "Sb(OH)6-": "Sb(OH)3"}
PARTS |= {"SO4-2": "H2S HS- S-2 SO3-2"}
# These two serve only where the usual column is blank. In French, TA is the alkalinity to pH 8.3.
HARDNESS = {"ca": "Ca+2", "calcium": "Ca+2", "mg": "Mg+2", "magnesium": "Mg+2"}
SECOND_BEST = {"ta"}

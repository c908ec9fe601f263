"""Readable labels for the properties, in the groups and the order in which they are shown."""

from functools import cache

GROUPS: dict[str, dict[str, str]] = {
    "Mass and size": {
        "molar_mass": "molar mass",
        "radius_ionic": "ionic radius",
        "radius_crystal": "crystal radius",
        "radius_hydrated": "hydrated radius",
        "stokes_radius": "Stokes radius",
        "size_kielland": "Kielland's size",
        "ion_water_distance": "ion-water distance",
        "closest_approach": "closest approach",
        "sis_nonadditivity": "SiS non-additivity",
    },
    "Standard state": {
        "formation_gibbs": "Gibbs energy of formation",
        "formation_enthalpy": "enthalpy of formation",
        "entropy": "entropy",
        "entropy_absolute": "absolute entropy",
        "heat_capacity": "heat capacity",
        "molar_volume": "molar volume",
        "standard_potential": "standard potential",
        "formation_enthalpy_gas": "enthalpy of formation, gas",
        "entropy_gas": "entropy, gas",
    },
    "Hydration": {
        "hydration_gibbs": "Gibbs energy",
        "hydration_gibbs_standard": "standard Gibbs energy",
        "hydration_gibbs_model": "Gibbs energy, Marcus's model",
        "hydration_gibbs_electrostatic": "its electrostatic part",
        "hydration_enthalpy": "enthalpy",
        "hydration_entropy": "entropy",
        "hydration_shell_width": "width of the shell",
        "hydration_number": "hydration number",
    },
    "Transport": {
        "limiting_conductivity": "limiting conductivity",
        "diffusion_coefficient": "diffusion coefficient",
        "mobility": "mobility",
        "jones_dole_b": "viscosity B (Jones-Dole)",
    },
    "In solution": {
        "solubility": "solubility",
        "gamma": "mean gamma",
        "osmotic_coefficient": "osmotic coefficient",
        "measured_to": "activities measured up to",
        "salting_out": "salting-out of gases",
        "seawater_molality": "amount in seawater",
        "sis_ph": "pH by SiS",
    },
    "As a solvent": {
        "permittivity": "relative permittivity",
        "density": "density",
        "debye_huckel_a": "Debye-Hückel A",
        "debye_huckel_b": "Debye-Hückel B",
        "surface_potential": "surface potential",
    },
    "Real single-ion activity": {
        "electronegativity": "electronegativity",
        "charge_coefficient": "charge coefficient",
        "transfer_entropy": "entropy of transfer",
    },
}
OTHER = "Other"


@cache
def place_of(name: str) -> tuple[int, str, str]:
    """Return a property's rank, group and label."""
    every = [(group, *entry) for group, labels in GROUPS.items() for entry in labels.items()]
    for rank, (group, known, label) in enumerate(every):
        if known == name:
            return rank, group, label
    return len(every), OTHER, name.replace("_", " ")


def full_label(name: str) -> str:
    """Return a label that is clear outside its group, such as 'hydration: enthalpy'."""
    _, group, label = place_of(name)
    return f"hydration: {label}" if group == "Hydration" and "hydration" not in label else label

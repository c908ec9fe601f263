"""The unit of each column and summary entry, so that one name has one unit everywhere."""

from collections.abc import Iterable

_NAMES = {
    "1": "gamma gamma_real gamma_chemical osmotic_coefficient water_activity activity "
    "mean_activity pH pka pka0 log_k log_k0 permittivity saturation_index hydration_number "
    "thermodynamic_factor fraction salinity",
    "mol/kg": "molality ionic_strength mean_molality solubility m_max m_min valid_to "
    "amount charge_imbalance total total_carbon",
    "eq/kg": "alkalinity",
    "osmol/kg": "osmolality",
    "MPa": "osmotic_pressure",
    "mol/L": "molarity",
    "g/cm3": "density",
    "K": "temperature t_min t_max",
    "%": "charge_balance deviation rms_deviation max_deviation tolerance cross_validated_deviation",
    "kJ/kg": "excess_gibbs mixing_gibbs excess_mixing_gibbs",
    "kJ/mol": "gibbs enthalpy neutral electrostatic asymmetry experimental residual_gibbs "
    "transfer_gibbs absolute conventional proton_gibbs rms_residual_gibbs",
    "J/(mol K)": "entropy standard_entropy heat_capacity",
    "angstrom": "radius shell_width a a_min a_max a_lowest a_highest a_mean "
    "b_cation b_anion nonadditivity",
    "m2/s": "diffusion_coefficient nernst_hartley first_order second_order",
    "V": "emf e0 point_e0 e0_extrapolated e0_debye_huckel",
    "kg/mol": "delta_epsilon",
    "mL": "volume equivalence_volumes",
    "atm": "pressure",
    "mg/L": "mg_per_litre",
}
_UNITS = {name: unit for unit, names in _NAMES.items() for name in names.split()}


def units_for(names: Iterable[str]) -> dict[str, str]:
    """Return the unit of each name that has one. `gamma_uncertainty[Na+]` has that of `gamma`."""
    stems = ((name, name.partition("[")[0].removesuffix("_uncertainty")) for name in names)
    return {name: _UNITS[stem] for name, stem in stems if stem in _UNITS}

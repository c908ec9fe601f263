"""Turn amounts in any unit, typed or in a sheet, into mol/kg."""

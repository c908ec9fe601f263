"""Find a table in a user's CSV or workbook, and read its headers and cells."""

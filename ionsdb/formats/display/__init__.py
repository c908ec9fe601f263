"""Show a result: terminal tables, JSON, CSV, workbooks and plots."""

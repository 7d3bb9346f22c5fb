"""A plan as people pass it on: CSV, workbook and page, and what they hand back."""

"""A solution as people pass it on: on the terminal, as CSV, as a workbook or as a page."""

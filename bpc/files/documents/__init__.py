"""Solutions as people pass them on: in a spreadsheet, or on a page."""

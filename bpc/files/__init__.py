"""Text, tables, workbooks, keyword files and solutions, whatever problem they describe."""

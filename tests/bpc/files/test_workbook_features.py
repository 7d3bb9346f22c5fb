"""Everyday features of a workbook, on which versions of openpyxl below our bound fail."""

import datetime

import pytest
from test_tables_xlsx import openpyxl, rewrite, workbook

import bpc

NOT_BLANK = (
    b'</sheetData><autoFilter ref="A3:D4"><filterColumn colId="0"><customFilters>'
    b'<customFilter operator="notEqual" val=" "/></customFilters></filterColumn></autoFilter>'
)


def test_a_filter_that_hides_blank_rows(tmp_path):
    path = workbook(tmp_path, [["A", 7, 1, 300]])
    rewrite(path, lambda data: data.replace(b"</sheetData>", NOT_BLANK))
    assert bpc.read(path).jobs[0].cost_per_day == 300


@pytest.mark.parametrize("number_format", ["0", "0_M"])  # the second leaves the width of an M
def test_named_cells_and_formats(tmp_path, number_format):
    path = workbook(tmp_path, [["A", 7, datetime.timedelta(minutes=90), 300]])
    book = openpyxl.load_workbook(path)
    book["Jobs"]["D4"].number_format = number_format
    name = openpyxl.workbook.defined_name.DefinedName("rate", attr_text="Jobs!$D$4")
    book["Jobs"].defined_names["rate"] = name
    book.save(path)
    assert bpc.read(path).jobs == (bpc.Job("A", 0, 90, 300),)

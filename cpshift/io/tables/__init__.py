"""Scenarios and plans as tables: the sheets of a workbook, or the CSV files of a folder."""

"""Spreadsheets, delimited text and data frames. Start at `driver.py`."""

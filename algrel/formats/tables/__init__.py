"""Spreadsheets and delimited text: lists of links, and tables of probabilities."""

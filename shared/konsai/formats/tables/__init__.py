"""Spreadsheets as people save them: text, tables and cells."""

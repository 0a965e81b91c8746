"""Excel workbooks, as sheets of text."""

"""The bridge to Excel: how xlwings hands cells to a function, and what Windows can tell."""

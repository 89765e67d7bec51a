"""The kit that every workbook is made with."""

"""The model as workbook formulas, which the report, the templates and MEMBER_WORKING share."""

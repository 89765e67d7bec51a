"""The sheets of results and costs, which the report and the template share."""

TITLE = "Six benefit designs"

"""The worksheet functions. xlwings imports this module, and Python can call them on any system.

Each takes numbers, or ranges as lists of rows, and returns the same shape. Bad input comes back as text such
as "#VALUE! salary: ...", which Excel shows as that error.
"""

from xlpension._excel.member_functions import (
    AFFORDABLE_LEVEL,
    AFTERTAX_ANNUITY,
    BASIS_TABLE,
    DB_VALUE,
    ERROR_REASON,
    LEVEL_REACHED,
    MEMBER_WORKING,
    PROVIDENT_VALUE,
    UCRIT,
)
from xlpension._excel.simulation_functions import (
    MC_CONTRIBUTION,
    MC_ETL,
    MC_PERCENTILES,
    MC_STANDARD_ERROR,
    MC_STATISTIC,
    MC_SUCCESS,
    MC_TARGET,
    MC_VAR,
)
from xlpension._excel.study_functions import (
    BREAK_EVEN_RETURN,
    FUNDING_GRID,
    FUNDING_LEVEL,
    FUTURE_LUMP_SUM_TAX,
    FUTURE_PENSION_TAX,
    SCENARIO_TABLE,
    SENSITIVITY_TABLE,
    SHARING_TABLE,
    TARGET_TABLE,
    TAX_METHOD_TABLE,
)

__all__ = [
    "AFFORDABLE_LEVEL",
    "AFTERTAX_ANNUITY",
    "BASIS_TABLE",
    "BREAK_EVEN_RETURN",
    "DB_VALUE",
    "ERROR_REASON",
    "FUNDING_GRID",
    "FUNDING_LEVEL",
    "FUTURE_LUMP_SUM_TAX",
    "FUTURE_PENSION_TAX",
    "LEVEL_REACHED",
    "MC_CONTRIBUTION",
    "MC_ETL",
    "MC_PERCENTILES",
    "MC_STANDARD_ERROR",
    "MC_STATISTIC",
    "MC_SUCCESS",
    "MC_TARGET",
    "MC_VAR",
    "MEMBER_WORKING",
    "PROVIDENT_VALUE",
    "SCENARIO_TABLE",
    "SENSITIVITY_TABLE",
    "SHARING_TABLE",
    "TARGET_TABLE",
    "TAX_METHOD_TABLE",
    "UCRIT",
]

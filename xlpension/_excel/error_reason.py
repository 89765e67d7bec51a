"""The one worksheet function that serves every job."""

from typing import Annotated

import numpy as np

from xlpension._excel.cell_errors import reason_in
from xlpension._excel.declarations import worksheet_function
from xlpension._excel.kinds import Whole

AnyCell = Annotated[object, Whole("A cell that shows an error.", lambda given: np.ravel(given).item(0))]


@worksheet_function(row_by_row=False, vba="XlpensionReason(cell)")
def ERROR_REASON(cell: AnyCell) -> str:
    """Why one of these functions gave an error in a cell, and how to mend it. Blank if there is no error."""
    return reason_in(cell)

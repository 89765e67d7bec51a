"""Every job's templates and worksheet functions."""

from xlpension import udfs
from xlpension._airtime import templates as airtime
from xlpension._designs import templates as designs
from xlpension._success import templates as success
from xlpension._top_ups.templates import conversion, decision, schedule

# The first is the one that the ribbon's New workbook button writes.
TEMPLATES = (
    conversion.TEMPLATE,
    decision.TEMPLATE,
    schedule.TEMPLATE,
    success.TEMPLATE,
    airtime.TEMPLATE,
    designs.TEMPLATE,
)
FUNCTIONS = udfs._OFFERED

"""A supply comparison's documents, and the sections that its page shares with them."""

from sizing.reports.supply_comparison import report, workbook

BUILDERS = {"report.pdf": report.report, "workbook.xlsx": workbook.sheets, "designs.csv": workbook.ways_sheet}

"""A microgrid's documents, and the sections that its pages share with them."""

from sizing.reports.microgrid import proposal, workbook

BUILDERS = {
    "report.pdf": proposal.proposal,
    "workbook.xlsx": workbook.sheets,
    "designs.csv": workbook.designs_sheet,
    "hourly.csv": workbook.hourly_sheet,
}

# Writes the workbooks of test/fixtures/formats with openpyxl, xlwt and odfpy. The data are made up. Run from that folder.
from datetime import date, datetime, time

import openpyxl
import xlwt
from odf import number, opendocument, style, table, text
from openpyxl.utils.datetime import CALENDAR_MAC_1904

NAMES = ["id", "visit", "taken", "clock", "response", "rna", "site"]
FORMATS = ["000", "dd/mm/yyyy", "dd/mm/yyyy hh:mm", "hh:mm", "0.0%", "General", "General"]
ROWS = [
    [7, date(2026, 2, 3), datetime(2026, 2, 3, 8, 30), time(8, 30), 0.07, "<50", "Zürich"],
    [12, date(1999, 12, 31), datetime(2026, 2, 4, 23, 59), time(14, 5), 0.425, 1.125, "Łódź"],
]

for system in (1900, 1904):
    book = openpyxl.Workbook()
    if system == 1904:
        book.epoch = CALENDAR_MAC_1904
    old = xlwt.Workbook()
    old.dates_1904 = system == 1904
    old_sheet = old.add_sheet("Data")
    for i, row in enumerate([NAMES] + ROWS):
        for j, value in enumerate(row):
            book.active.cell(i + 1, j + 1, value).number_format = FORMATS[j]
            old_sheet.write(i, j, value, xlwt.easyxf(num_format_str=FORMATS[j]))
    book.save(f"dates-{system}.xlsx")
    old.save(f"dates-{system}.xls")

book = openpyxl.Workbook()
book.active.title = "Read me"
book.active.append(["Made-up blood pressures"])
sheet = book.create_sheet("Visits")
for row in [["Clinic export"], [], ["id", "Baseline", None, "Week 4"], [None, "sbp", "dbp", "sbp", "dbp"],
            [1, 120, 80, "#DIV/0!", 78], [None, 122, 81, 118, "=C6-1"], [2, 140, 90, 131, 85], ["Mean", 127.3, 83.7, 124.5, 81]]:
    sheet.append(row)
for merged in ("A1:E1", "A3:A4", "B3:C3", "D3:E3", "A5:A6"):
    sheet.merge_cells(merged)
doses = book.create_sheet("Doses")
for row in [["dose"], [5], [10]]:
    doses.append(row)
book.save("merged.xlsx")

document = opendocument.OpenDocumentSpreadsheet()
day = number.DateStyle(name="day")
for part in (number.Day(), number.Text(text="/"), number.Month(), number.Text(text="/"), number.Year()):
    day.addElement(part)
document.automaticstyles.addElement(day)
document.automaticstyles.addElement(style.Style(name="dated", family="table-cell", datastylename="day"))
share = number.PercentageStyle(name="share")
for part in (number.Number(decimalplaces=0, minintegerdigits=1), number.Text(text="%")):
    share.addElement(part)
document.automaticstyles.addElement(share)
document.automaticstyles.addElement(style.Style(name="percent", family="table-cell", datastylename="share"))
sheet = table.Table(name="Data")


def cell(shown, **attributes):
    made = table.TableCell(**attributes)
    made.addElement(text.P(text=shown))
    return made


def add_row(cells, **attributes):
    row = table.TableRow(**attributes)
    for each in cells + [table.TableCell(numbercolumnsrepeated=1000)]:
        row.addElement(each)
    sheet.addElement(row)


add_row([cell(name, valuetype="string") for name in ("visit", "unstyled", "response", "clock", "double", "site")])
add_row([
    cell("3/2/26", valuetype="date", datevalue="2026-02-03", stylename="dated"),
    cell("3/2/26", valuetype="date", datevalue="2026-02-03T08:30:00"),
    cell("7%", valuetype="percentage", value=0.07, stylename="percent"),
    cell("08:30", valuetype="time", timevalue="PT08H30M00S"),
    cell("0,14", valuetype="float", value=0.14, formula="of:=2*[.C2]"),
    cell("Łódź", valuetype="string"),
], numberrowsrepeated=2)
add_row([], numberrowsrepeated=1048000)
document.spreadsheet.addElement(sheet)
document.save("calc.ods")

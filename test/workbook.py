"""Writes .xlsx workbooks, for the example and the tests."""

import datetime
import io
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from xml.sax.saxutils import escape, quoteattr

OFFICE = 'http://schemas.openxmlformats.org'
MAIN = f'xmlns="{OFFICE}/spreadsheetml/2006/main"'
LINK = f'{OFFICE}/officeDocument/2006/relationships'
CONTENT = 'application/vnd.openxmlformats-'
LOOKS = ('<fonts><font><sz val="11"/><name val="Calibri"/></font></fonts>'
         '<fills><fill><patternFill patternType="none"/></fill></fills><borders><border/></borders>'
         '<cellStyleXfs><xf/></cellStyleXfs>')


@dataclass
class Formatted:
    number: float
    code: str | int  # or the number of a built-in format


@dataclass
class Raw:
    attributes: str
    content: str


Rows = Sequence[Sequence[object]]


class Writer:
    def __init__(self, from_1904: bool) -> None:
        self.epoch = datetime.date(1904, 1, 1) if from_1904 else datetime.date(1899, 12, 30)
        self.strings: dict[str, int] = {}
        self.codes: dict[str | int, int] = {0: 0}

    def cell(self, value: object) -> Raw:
        if isinstance(value, datetime.date):
            value = Formatted((value - self.epoch).days, 'yyyy-mm-dd')
        if isinstance(value, datetime.time):
            value = Formatted((value.hour * 60 + value.minute) / 1440, 20)
        if isinstance(value, Formatted):
            return Raw(f's="{self.codes.setdefault(value.code, len(self.codes))}"', f'<v>{value.number}</v>')
        if isinstance(value, str):
            return Raw('t="s"', f'<v>{self.strings.setdefault(value, len(self.strings))}</v>')
        if isinstance(value, bool):
            return Raw('t="b"', f'<v>{value:d}</v>')
        return value if isinstance(value, Raw) else Raw('', f'<v>{value}</v>')

    def sheet(self, rows: Rows) -> str:
        lines = []
        for number, row in enumerate(rows, 1):
            cells = {chr(65 + i): self.cell(value) for i, value in enumerate(row) if value is not None}
            lines.append(f'<row r="{number}">' + ''.join(
                f'<c r="{letter}{number}" {cell.attributes}>{cell.content}</c>'
                for letter, cell in cells.items()) + '</row>')
        return (f'<worksheet {MAIN}><sheetFormatPr defaultColWidth="16" defaultRowHeight="15"/>'
                f'<sheetData>{"".join(lines)}</sheetData></worksheet>')

    def shared_strings(self) -> str:
        items = ''.join(f'<si><t xml:space="preserve">{escape(text)}</t></si>' for text in self.strings)
        return f'<sst {MAIN}>{items}</sst>'

    def styles(self) -> str:
        ids = {code: 164 + n if isinstance(code, str) else code for code, n in self.codes.items()}
        own = ''.join(f'<numFmt numFmtId="{n}" formatCode={quoteattr(code)}/>'
                      for code, n in ids.items() if isinstance(code, str))
        used = ''.join(f'<xf numFmtId="{n}" applyNumberFormat="1"/>' for n in ids.values())
        return (f'<styleSheet {MAIN}><numFmts>{own}</numFmts>{LOOKS}<cellXfs>{used}</cellXfs>'
                '<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>')


def links(kinds: Mapping[str, str]) -> str:
    items = ''.join(f'<Relationship Id="r{n}" Type="{LINK}/{kind}" Target="{target}"/>'
                    for n, (target, kind) in enumerate(kinds.items(), 1))
    return f'<Relationships xmlns="{OFFICE}/package/2006/relationships">{items}</Relationships>'


def parts_of(sheets: Mapping[str, Rows], from_1904: bool = False) -> dict[str, str]:
    writer = Writer(from_1904)
    parts = {f'worksheets/sheet{n}.xml': writer.sheet(rows) for n, rows in enumerate(sheets.values(), 1)}
    kinds = dict.fromkeys(parts, 'worksheet') | {'sharedStrings.xml': 'sharedStrings', 'styles.xml': 'styles'}
    tabs = ''.join(f'<sheet name={quoteattr(name)} sheetId="{n}" r:id="r{n}"/>'
                   for n, name in enumerate(sheets, 1))
    parts |= {'sharedStrings.xml': writer.shared_strings(), 'styles.xml': writer.styles(),
              '_rels/workbook.xml.rels': links(kinds),
              'workbook.xml': f'<workbook {MAIN} xmlns:r="{LINK}"><workbookPr date1904="{from_1904:d}"/>'
                              f'<sheets>{tabs}</sheets></workbook>'}
    types = ''.join(
        f'<Override PartName="/xl/{path}" ContentType="{CONTENT}officedocument.spreadsheetml.{kind}+xml"/>'
        for path, kind in (kinds | {'workbook.xml': 'sheet.main'}).items())
    usual = f'<Default Extension="rels" ContentType="{CONTENT}package.relationships+xml"/>'
    return {'[Content_Types].xml':
            f'<Types xmlns="{OFFICE}/package/2006/content-types">{usual}{types}</Types>',
            '_rels/.rels': links({'xl/workbook.xml': 'officeDocument'}),
            **{f'xl/{path}': text for path, text in parts.items()}}


def pack(parts: Mapping[str, str | bytes], method: int = zipfile.ZIP_DEFLATED, level: int = 6) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, 'w') as archive:
        for path, content in parts.items():
            archive.writestr(zipfile.ZipInfo(path), content, method, level)
    return file.getvalue()

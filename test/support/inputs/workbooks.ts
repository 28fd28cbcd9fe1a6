import ExcelJS from 'exceljs';

/** A workbook that another library has written, with what a careless reader would spoil. */
export async function reviewsWorkbook(rows = 7) {
  const workbook = new ExcelJS.Workbook();
  workbook.addWorksheet('Notes').addRow(['Read the next sheet.']);
  const sheet = workbook.addWorksheet('Reviews');
  sheet.addRows([['Reviews, exported'], [], ['Postcode', 'Day', 'Price', 'Review', 'Twice']]);
  for (let index = 0; index < rows; index++) {
    const row = sheet.addRow([
      1067 + index,
      new Date(Date.UTC(2026, 1, 1 + index)),
      '1,50',
      `Review ${index} <&>`,
      { formula: `A${index + 4}*2`, result: 2 * (1067 + index) },
    ]);
    row.getCell(1).numFmt = '00000';
    row.getCell(2).numFmt = 'dd.mm.yyyy';
    row.getCell(6).fill = { type: 'pattern', pattern: 'solid', fgColor: { argb: 'FFFFFF00' } };
  }
  return Buffer.from(await workbook.xlsx.writeBuffer());
}

export async function sheetIn(bytes: Uint8Array, name: string) {
  return (await new ExcelJS.Workbook().xlsx.load(bytes)).getWorksheet(name);
}

import { Readable } from 'node:stream';
import { ZipFile } from 'yazl';
import { damaged } from './archive.js';
import { canGrow, type Extension, filterNameEdit, sheetEdit, tableEdit } from './edits.js';
import type { DeclaredTable, Workbook } from './workbook.js';
import { editedXml } from './xml.js';

/** The whole workbook, with one sheet extended. Every other part keeps its bytes, so formats and formulas stay. */
export function extendedWorkbook(
  { archive, path: mainPath }: Workbook,
  tables: DeclaredTable[],
  extension: Extension,
): Readable {
  const edits = new Map([
    [mainPath.toLowerCase(), filterNameEdit],
    ...tables.filter((table) => canGrow(table, extension)).map(({ path }) => [path.toLowerCase(), tableEdit] as const),
    [extension.sheet.path.toLowerCase(), sheetEdit],
  ]);
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  let part: Readable | undefined;
  const fail = (error: unknown): unknown => output.destroy(error as Error);
  output.once('close', () => part?.destroy());
  for (const [path, entry] of archive.parts) {
    zip.addReadStreamLazy(entry.fileName, (use) => {
      const edit = edits.get(path)?.(extension);
      const opening = edit
        ? Promise.resolve(Readable.from(editedXml(archive, path, edit), { objectMode: false }))
        : archive.read(entry);
      // The other parts are unpacked here for the first time.
      const failPart = (error: unknown): unknown => fail(edit ? error : damaged(archive.name, error));
      opening.then((stream) => use(null, (part = stream.on('error', failPart))), failPart);
    });
  }
  zip.on('error', fail).end();
  return output;
}

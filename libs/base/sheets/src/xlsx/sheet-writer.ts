import { Readable } from 'node:stream';
import { ZipFile } from 'yazl';
import { type Archive, damaged } from './archive.js';
import { canGrow, type Extension, filterNameEdit, sheetEdit, tableEdit } from './edits.js';
import type { DeclaredTable, Workbook } from './workbook.js';
import { type Edit, editedXml } from './xml.js';

export function extendedWorkbook(
  { archive, path: mainPath }: Workbook,
  tables: DeclaredTable[],
  extension: Extension,
): Readable {
  return editedWorkbook(archive, [
    [mainPath, filterNameEdit(extension)],
    ...tables
      .filter((table) => canGrow(table, extension))
      .map(({ path }): [string, Edit] => [path, tableEdit(extension)]),
    [extension.sheet.path, sheetEdit(extension)],
  ]);
}

/** The whole workbook. Every part that has no edit keeps its bytes, so formats and formulas stay. */
export function editedWorkbook(archive: Archive, editsByPath: [string, Edit][]): Readable {
  const edits = new Map(editsByPath.map(([path, edit]) => [path.toLowerCase(), edit]));
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  let part: Readable | undefined;
  const fail = (error: unknown): unknown => output.destroy(error as Error);
  output.once('close', () => part?.destroy());
  for (const [path, entry] of archive.parts) {
    zip.addReadStreamLazy(entry.fileName, (use) => {
      const edit = edits.get(path);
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

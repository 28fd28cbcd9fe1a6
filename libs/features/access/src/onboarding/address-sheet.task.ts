import { type AddressListView, MAX_INVITED, UsageError } from '@sluice/contracts';
import { openTable } from '@sluice/sheets';
import { markedEncodingOf } from '@sluice/sheets/text';
import { isUtf8 } from 'node:buffer';
import { Readable } from 'node:stream';

/** More than any name or address has. */
const MAX_LENGTH = 1000;
const NAME_TITLE = /^((full|display|first|given|last|family|sur)[ _]?)?name$/i;

export interface AddressSheet {
  name: string;
  bytes: Buffer;
  headerLine?: number;
}

/** The people in a sheet, as `readAddressList` takes them. Its column of addresses is found by what it holds. */
export async function run({ name, bytes, headerLine }: AddressSheet): Promise<AddressListView> {
  // A wrong guess at a legacy encoding can only misspell a name, which the preview shows.
  const isLegacy = !isUtf8(bytes) && markedEncodingOf(bytes) === 'UTF-8';
  const source = {
    name,
    bytes: (): Readable => Readable.from([bytes]),
    encoding: isLegacy ? 'windows-1252' : undefined,
    encodingHint: '',
    maxLineBytes: bytes.length,
  };
  const table = await openTable(source, { header_line: headerLine }, { takesLongRows: true });
  const { header } = table;
  const titles = header.cells.map((title) => title.trim());
  // A wrong guess at the header must cost nobody their invitation.
  const early = [...header.above, header].map(({ cells }) => cells);
  const rows: string[][] = [];
  for await (const { cells, skipReason } of table.rows())
    if (!skipReason && rows.push(cells) > MAX_INVITED)
      throw new UsageError(`${name} has more than ${MAX_INVITED} people. Invite them in parts.`);
  // Another column, such as that of each person's manager, can be as full, but repeats itself.
  const variety = (column: number): number =>
    new Set([...early, ...rows].map((cells) => cells[column]).filter((cell) => cell?.includes('@'))).size;
  const varieties = titles.map((_, index) => variety(index));
  const column = varieties.indexOf(Math.max(...varieties));
  if (varieties[column] === 0) throw new UsageError(`${name} has no column of mail addresses.`);
  const isName = titles.map((title, index) => index !== column && NAME_TITLE.test(title));
  const people = [...early.filter((cells) => cells[column]?.includes('@')), ...rows]
    .map((cells) => {
      const fullName = cells.flatMap((cell, index) => (isName[index] ? cell.slice(0, MAX_LENGTH) : [])).join(' ');
      const address = cells[column]?.trim().slice(0, MAX_LENGTH) ?? '';
      return `${fullName.slice(0, MAX_LENGTH).replace(/[@\s]+/g, ' ')} <${address}>`.trim();
    })
    .join('\n');
  return { people, header_line: header.line };
}

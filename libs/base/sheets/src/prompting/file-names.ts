import { quote, UsageError } from '@sluice/contracts';
import type { Row } from '../table.js';

const DOCUMENT_ENDING = /\.(pdf|png|jpe?g|gif|webp|txt|md|csv|tsv|json|xml|html?|eml|log)$/i;
const MAX_NAME_LENGTH = 1000;
const LISTED_NAMES = 10;

/** By its ending, a PDF, an image or a text. */
export function isDocumentName(name: string): boolean {
  return name.length <= MAX_NAME_LENGTH && DOCUMENT_ENDING.test(name) && !/^https?:|\n/i.test(name);
}

/** The columns in which most of these rows' cells look like the names of documents. */
export function fileColumnsOf(names: string[], rows: Row[]): string[] {
  return names.filter((_, column) => {
    const cells = rows.map((row) => row.cells[column]?.trim() ?? '').filter(Boolean);
    return 2 * cells.filter(isDocumentName).length > cells.length;
  });
}

export interface NamedFile {
  name: string;
  /** The first row that names it. */
  line: number;
}

/** Names all the files that cannot be sent at once, so that they need not be found one run at a time. */
export function refuseFiles(faults: (NamedFile & { problem: string })[]): void {
  if (faults.length === 0) return;
  const listed = faults
    .slice(0, LISTED_NAMES)
    .map(({ name, line, problem }) => `Row ${line}: ${quote(name)} ${problem}.`);
  const more = faults.length > LISTED_NAMES ? [`${faults.length - LISTED_NAMES} more files cannot be sent.`] : [];
  throw new UsageError([...listed, ...more, 'Nothing was run.'].join('\n'));
}

/** A browser does not tell a file's folder, so a name is also looked up without one, unless two would then meet. */
export function matchUploads(named: NamedFile[], uploads: Record<string, string>): Map<string, string> {
  const given = new Map(Object.entries(uploads).map(([name, id]) => [name.trim().normalize(), id]));
  const keyOf = ({ name }: NamedFile): string =>
    given.has(name.normalize()) ? name.normalize() : (name.normalize().split(/[/\\]/).at(-1) ?? '');
  const byKey = Map.groupBy(named, keyOf);
  refuseFiles(
    named.flatMap((file) => {
      if (!given.has(keyOf(file))) return { ...file, problem: 'is not among the files' };
      return byKey.get(keyOf(file))?.length === 1
        ? []
        : { ...file, problem: 'has the name of a file in another folder' };
    }),
  );
  return new Map(named.map((file) => [file.name, given.get(keyOf(file)) ?? '']));
}

/** A sentence that names the uploads which are none of `named`, or nothing. */
export function describeUnused(named: NamedFile[], uploads: Record<string, string>): string {
  const used = new Set(named.flatMap(({ name }) => [name.normalize(), name.normalize().split(/[/\\]/).at(-1)]));
  const unused = Object.keys(uploads).filter((name) => !used.has(name.trim().normalize()));
  if (unused.length === 0) return '';
  const more = unused.length > LISTED_NAMES ? ` and ${unused.length - LISTED_NAMES} more` : '';
  return ` No row names ${unused.slice(0, LISTED_NAMES).map(quote).join(', ')}${more}. Add a row for each file that is to run.`;
}

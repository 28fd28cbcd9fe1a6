import { toLabel } from '@sluice/contracts';
import addressparser from 'nodemailer/lib/addressparser';

export interface Addressee {
  /** As it was written, if it is no address. */
  address: string;
  name: string | null;
}

const HEADER = /^\s{0,20}(to|cc|bcc|from|reply-to):/i;
/** An address, or one that has lost its @, such as first.example.com. Initials, such as J.R., are neither. */
const NO_NAME = /@|[\p{L}\d]{2}\.\p{L}{2}/u;
/** Where one person ends and the next begins, though no comma says so. */
const AFTER_ADDRESS = /(@[^\s,;<>"()@]{1,255}(?:>|(?= )))(?! {0,20}[(<>"])/g;

function leftOver(text: string): Addressee {
  return { address: text.length > 100 ? `${text.slice(0, 50)}…` : text, name: null };
}

function addresseesIn(text: string): Addressee[] {
  const parsed = addressparser(text.replace(AFTER_ADDRESS, '$1;'), { flatten: true });
  return parsed.flatMap(({ address: given, name }) => {
    if (!given) return name ? leftOver(name) : [];
    const address = given.replace(/^'|(?<!['.])['.]+$/g, '');
    const words = name.split(/\s+/).map((word) => ({ word, bare: word.replace(/^'|[,']$/g, '') }));
    const strays = words.filter(({ bare }) => NO_NAME.test(bare) && bare.toLowerCase() !== address.toLowerCase());
    const ownName = words.flatMap(({ word, bare }) => (NO_NAME.test(bare) ? [] : word)).join(' ');
    return [...strays.map(({ bare }) => leftOver(bare)), { address, name: toLabel(ownName) }];
  });
}

function readLine(line: string): Addressee[] {
  // No address or name is this long.
  if (line.split(/[\s,;]/).some(({ length }) => length > 300)) return [leftOver(line)];
  const text = line
    .replace(HEADER, '')
    .replace(/mailto:/gi, '')
    .replace(/[\t:]/g, ';');
  const found = addresseesIn(text);
  if (found.length === 0 && line.trim() !== '') return [leftOver(line.trim())];
  const [only, ...others] = found.filter(({ address }) => address.includes('@'));
  if (!only || only.name !== null || others.length > 0) return found;
  // A row of a sheet: the other cells are the name.
  const isCell = ({ address }: Addressee): boolean => !NO_NAME.test(address);
  const name = toLabel(
    found
      .filter(isCell)
      .map(({ address }) => address)
      .join(' '),
  );
  return found.flatMap((one) => (isCell(one) ? [] : one === only ? { ...only, name } : one));
}

/** Reads addresses as people paste them: from a mail program's To field, from a sheet, or one on each line. */
export function readAddressList(text: string): Addressee[] {
  return text.split(/[\r\n]+/).flatMap(readLine);
}

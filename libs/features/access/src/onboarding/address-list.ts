import { toLabel } from '@sluice/contracts';
import addressparser from 'nodemailer/lib/addressparser';

export interface Addressee {
  /** As it was written, if it is no address. */
  address: string;
  name: string | null;
}

/** No address or name is this long. */
const MAX_WORD_LENGTH = 300;
const HEADER = /^\s{0,20}(to|cc|bcc|from|reply-to):/i;
const ADDRESS = /(?<![^\s<>,;:"()[\]])[^\s<>,;:"()[\]]+@[^\s<>,;:"()[\]]*/g;
const IN_BRACKETS = /[([]([^\s<>,;"()[\]@]{1,255}@[^\s<>,;"()[\]@]{1,255})[)\]]/g;
/** An address, or one that has lost its @, such as first.example.com. J.R. and St.John are neither. */
const NO_NAME = /@|[\p{L}\d]{2}\.\p{Ll}{2}/u;
/** Where one person ends and the next begins, though no comma says so. */
const AFTER_ADDRESS = /(@[^\s,;<>"()@]{1,255}(?:>|(?= )))(?! {0,20}[(<>"])/g;

function leftOver(text: string): Addressee {
  return { address: text.length > 100 ? `${text.slice(0, 50)}…` : text, name: null };
}

function withoutMarks(address: string): string {
  return address.replace(/^'|(?<!['.])['.]+$/g, '');
}

function addresseesIn(text: string): Addressee[] {
  const parsed = addressparser(text.replace(AFTER_ADDRESS, '$1;'), { flatten: true });
  return parsed.flatMap(({ address: given, name }) => {
    if (!given) return name ? leftOver(name) : [];
    if (given.length > MAX_WORD_LENGTH) return leftOver(given);
    const address = withoutMarks(given);
    const words = name.split(/\s+/).map((word) => ({ word, bare: word.replace(/^'|[,']$/g, '') }));
    const strays = words.filter(({ bare }) => NO_NAME.test(bare) && bare.toLowerCase() !== address.toLowerCase());
    const ownName = words.flatMap(({ word, bare }) => (NO_NAME.test(bare) ? [] : word)).join(' ');
    return [...strays.map(({ bare }) => leftOver(bare)), { address, name: toLabel(ownName) }];
  });
}

function readLine(line: string): Addressee[] {
  if (line.split(/[\s,;]/).some(({ length }) => length > MAX_WORD_LENGTH)) return [leftOver(line)];
  const text = line
    .replace(HEADER, '')
    .replace(/mailto:/gi, '')
    .replace(IN_BRACKETS, '<$1>')
    .replace(/[\t:]/g, ';');
  const found = addresseesIn(text);
  const written = (line.match(ADDRESS) ?? []).map(withoutMarks);
  const parsed = new Set(found.map(({ address }) => address.toLowerCase()));
  const isWhole =
    written.every((address) => parsed.has(address.toLowerCase())) &&
    found.every(({ address }) => line.includes(address.replace(/…$/, '')));
  // With a bracket or a quote left open, the parser drops people and mixes up names. Then no name is trusted.
  if (!isWhole && written.length > 0) return written.map(leftOver);
  if (!isWhole || found.length === 0) return line.trim() === '' ? [] : [leftOver(line.trim())];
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

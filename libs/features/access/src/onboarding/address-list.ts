import { toLabel } from '@sluice/contracts';

export interface Addressee {
  /** As it was written, if it is no address. */
  address: string;
  name: string | null;
}

const ADDRESS = /(?<![^\s<>,;:"()[\]])[^\s<>,;:"()[\]]+@[^\s<>,;"()[\]]*/g;

function nameIn(text: string): string | null {
  const name = text.replace(/mailto:|[<>"()[\]]/gi, ' ').replace(/\s+/g, ' ');
  return toLabel(name.replace(/^[ ,;]+|(?<![ ,;])[ ,;]+$/g, ''));
}

/** Reads addresses as people paste them: from a mail program's To field, from a sheet, or one on each line. */
export function readAddressList(text: string): Addressee[] {
  return text.split(/[\r\n]+/).flatMap((line): Addressee[] => {
    // No address or name is this long, and the search would be slow on it.
    if (/\S{300}/.test(line.replace(/[,;]/g, ' '))) return [{ address: `${line.slice(0, 50)}…`, name: null }];
    const found = [...line.matchAll(ADDRESS)];
    if (found.length === 0) return line.trim() === '' ? [] : [{ address: line.trim().slice(0, 100), name: null }];
    return found.map(({ 0: address, index }, place) => {
      const previous = found[place - 1];
      const before = nameIn(line.slice(previous ? previous.index + previous[0].length : 0, index));
      const after = found.length === 1 ? nameIn(line.slice(index + address.length)) : null;
      return { address: address.replace(/^'|(?<!['.])['.]+$/g, ''), name: before ?? after };
    });
  });
}

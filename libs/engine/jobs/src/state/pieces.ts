import { createHash } from 'node:crypto';
import { type Caller, memberRanges } from '@sluice/contracts';

// An agent sends its whole history with each turn. So a long request is cut into pieces, at places that depend only on
// the length of each member, and the next turn's pieces are mostly the same ones.

const LEAST_REQUEST_LENGTH = 16_384;
export const MAX_PIECE_LENGTH = 32_768;
/** Large ones keep their number down, and small ones what is left over. */
const PIECE_LENGTHS = [MAX_PIECE_LENGTH, 4096] as const;

export interface CutRequest {
  /** What is left of the text. */
  rest: string;
  /** Its size in bytes, and then for each piece its place in `rest` and its id. */
  layout: string;
  /** By id. */
  pieces: Map<string, string>;
}

/** Undefined if it is too short to gain by it. The ids differ by user, so no two users' jobs ever depend on one row. */
export function cutUp(text: string, { department, user }: Caller): CutRequest | undefined {
  if (text.length < LEAST_REQUEST_LENGTH) return undefined;
  const pieces = new Map<string, string>();
  const layout = [String(Buffer.byteLength(text))];
  let [rest, at] = ['', 0];
  for (const [start, end] of memberRanges(text)) {
    if (end - start < PIECE_LENGTHS[1]) continue;
    rest += text.slice(at, start);
    at = start;
    for (const length of PIECE_LENGTHS) {
      while (end - at >= length) {
        // Half of a surrogate pair has no UTF-8.
        const piece = text.slice(at, at + length - Number((text.codePointAt(at + length - 1) ?? 0) > 0xffff));
        const id = createHash('sha256').update(`${department}/${user}/`).update(piece).digest('base64url').slice(0, 24);
        pieces.set(id, piece);
        layout.push(`${rest.length}:${id}`);
        at += piece.length;
      }
    }
  }
  return pieces.size === 0 ? undefined : { rest: rest + text.slice(at), layout: layout.join(' '), pieces };
}

function placesIn(layout: string): { at: number; id: string }[] {
  return layout
    .split(' ')
    .slice(1)
    .map((place) => ({ at: parseInt(place), id: place.slice(place.indexOf(':') + 1) }));
}

/** The size of the whole request. */
export function bytesIn(layout: string): number {
  return parseInt(layout);
}

/** Each once. */
export function pieceIdsIn(layout: string | null): string[] {
  return layout === null ? [] : [...new Set(placesIn(layout).map(({ id }) => id))];
}

/** Null if a piece is missing, as when the request was erased while it was being read. */
export function putTogether(rest: string, layout: string, pieces: Map<string, string>): string | null {
  const parts: string[] = [];
  let from = 0;
  for (const { at, id } of placesIn(layout)) {
    const piece = pieces.get(id);
    if (piece === undefined) return null;
    parts.push(rest.slice(from, at), piece);
    from = at;
  }
  return [...parts, rest.slice(from)].join('');
}

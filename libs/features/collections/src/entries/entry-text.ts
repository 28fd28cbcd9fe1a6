import {
  badRequest,
  type EntriesInput,
  MAX_ENTRY_CHARACTERS_AT_ONCE,
  MAX_ENTRY_METADATA_BYTES,
  quote,
  splitItems,
  splitMembers,
} from '@sluice/contracts';
import { hash } from 'node:crypto';

/** `text` and `metadata` are JSON text. */
export interface StoredEntry {
  id: string;
  text: string;
  metadata: string;
}

export interface SentEntry {
  id: string;
  text: string;
  /** JSON text, as it was sent. */
  metadata: string;
  digest: string;
}

export function entryMembers({ id, text, metadata }: StoredEntry): [name: string, json: string][] {
  return [
    ['id', JSON.stringify(id)],
    ['text', text],
    ['metadata', metadata],
  ];
}

/** For metadata, and for a filter on it. */
export function assertSmall(objectText: string, param: string): void {
  if (Buffer.byteLength(objectText) <= MAX_ENTRY_METADATA_BYTES) return;
  throw badRequest('invalid_request', `${param}: Must have at most ${MAX_ENTRY_METADATA_BYTES} bytes of JSON.`, param);
}

/** `bodyText` is the JSON from which `entries` was parsed. */
export function sentEntries(collectionId: string, { entries }: EntriesInput, bodyText: string): SentEntry[] {
  const characters = entries.reduce((sum, { text }) => sum + text.length, 0);
  if (characters > MAX_ENTRY_CHARACTERS_AT_ONCE) {
    const message = `entries: The texts have ${characters} characters, and one request takes ${MAX_ENTRY_CHARACTERS_AT_ONCE}. Send them in several.`;
    throw badRequest('invalid_request', message, 'entries');
  }
  const spellings = splitItems(splitMembers(bodyText).get('entries') ?? '[]');
  const ids = new Set<string>();
  return entries.map(({ id, text, metadata: given }, at) => {
    const param = `entries.${at}`;
    if (ids.has(id)) throw badRequest('duplicate_id', `${param}.id: ${quote(id)} is given twice.`, `${param}.id`);
    ids.add(id);
    const metadata = (given && splitMembers(spellings[at] ?? '{}').get('metadata')) ?? '{}';
    assertSmall(metadata, `${param}.metadata`);
    return { id, text, metadata, digest: hash('sha256', collectionId + JSON.stringify(text), 'base64url') };
  });
}

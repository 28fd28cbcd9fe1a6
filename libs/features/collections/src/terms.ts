import { canonicalJson, splitMembers } from '@sluice/contracts';
import { hash } from 'node:crypto';

/**
 * A hash for each member of a JSON object, which is the same for all spellings of its value. `jsonb` could not hold
 * every value. With the collection's id in it, a term leads to no other collection's entries.
 */
export function termsOf(collectionId: string, objectText: string): string[] {
  return Array.from(splitMembers(objectText), ([name, value]) =>
    hash('sha256', collectionId + JSON.stringify(name) + canonicalJson(value), 'base64url').slice(0, 16),
  );
}

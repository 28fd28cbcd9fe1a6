import { asObject, type AuditEntryView } from '@sluice/contracts';
import { unescape } from 'node:querystring';
import { DEEDS } from './deeds.js';

type Entry = Omit<AuditEntryView, 'summary' | 'changes'>;

const PAST: Record<string, string> = {
  ...{ set: 'set', read: 'read', make: 'made', send: 'sent', write: 'wrote' },
  ...{ try: 'tried', retry: 'retried', apply: 'applied', cancel: 'cancelled' },
};

const PATTERNS = Object.entries(DEEDS).map(([pattern, deed]) => {
  const cut = pattern.lastIndexOf(' ');
  return { action: pattern.slice(0, cut), parts: pattern.slice(cut + 1).split('/'), deed };
});

/** A target is stored as it was in the address. */
function partsOf(target: string): string[] {
  return target.split('/').map((part) => unescape(part));
}

function deedOf({ action, target, input, before, after }: Entry, keyName: (id: string) => string): string {
  const given = partsOf(target);
  // A group's name is stored as it is, with any slashes.
  if (given[0] === 'scim') given.splice(2, Infinity, target.split('/').slice(2).join('/'));
  const found = PATTERNS.find(
    ({ action: own, parts }) =>
      own === action && parts.length === given.length && parts.every((part, at) => part === '*' || part === given[at]),
  );
  if (!found) return `use ${action} on ${given.join('/')}`;
  const names = given.filter((_, at) => found.parts[at] === '*');
  const facts = { names, keyName, input: asObject(input), before: asObject(before), after: asObject(after) };
  const deed = typeof found.deed === 'string' ? found.deed : found.deed(facts);
  return deed.replace(/\{(\d|key)\}/g, (mark, name: string) =>
    name === 'key' ? keyName(names[0] ?? '') : (names[Number(name)] ?? mark),
  );
}

/** Worked out when an entry is read, since old entries cannot be rewritten. */
export function summaryOf(entry: Entry, keyName: (id: string) => string): string {
  const { actor, outcome, error_code: code } = entry;
  const who = actor === 'admin key' ? 'The admin key' : actor;
  const deed = deedOf(entry, keyName);
  if (outcome === 'succeeded')
    return `${who} ${deed.replace(/^\w+/, (verb) => PAST[verb] ?? verb.replace(/e?$/, 'ed'))}.`;
  if (outcome === 'unknown') return `${who} began to ${deed}. How that ended was not recorded.`;
  const cause = code === null ? '' : ` (${code.replaceAll('_', ' ')})`;
  return `${who} tried to ${deed}, but ${outcome === 'refused' ? 'was refused' : 'that failed'}${cause}.`;
}

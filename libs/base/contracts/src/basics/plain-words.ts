import { z } from 'zod';
import { quote } from './errors.js';
import { nearestName } from './nearest-name.js';

const MAX_LIST_LENGTH = 350;

const KINDS: Record<string, string> = {
  string: 'a text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object',
  record: 'an object',
};
const UNITS: Record<string, [one: string, many: string]> = {
  string: ['character', 'characters'],
  array: ['item', 'items'],
};

function sizeFault(origin: string, bound: string, size: number | bigint): string {
  const unit = UNITS[origin]?.[Number(size) === 1 ? 0 : 1];
  return unit ? `Must have ${bound} ${size} ${unit}` : `Must be ${bound} ${size}`;
}

function listed(names: unknown[]): string {
  const whole = names.map((name) => JSON.stringify(name)).join(', ');
  return whole.length <= MAX_LIST_LENGTH
    ? whole
    : `${whole.slice(0, whole.lastIndexOf(', ', MAX_LIST_LENGTH))} and others`;
}

/** Also one that begins as `given` does, as `max_cost_usd` does for `maxCost`. */
function likelyMeant(given: string, names: string[]): string | undefined {
  const bare = (name: string): string => name.slice(0, 100).toLowerCase().replaceAll(/[-_]/g, '');
  const start = bare(given);
  return nearestName(given, names) ?? names.find((name) => start.length > 3 && bare(name).startsWith(start));
}

function unknownField({
  keys: [given = ''],
  inst: schema,
}: z.core.$ZodRawIssue<z.core.$ZodIssueUnrecognizedKeys>): string {
  const fields = schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
  const meant = likelyMeant(given, fields);
  const fault = `Has no field ${quote(given)}`;
  if (meant !== undefined) return `${fault}. The nearest is "${meant}"`;
  return fields.length > 0 ? `${fault}. Its fields are ${listed(fields)}` : fault;
}

/** Replaces Zod's words for the common faults. A schema's own message still comes first. */
export function inPlainWords(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'too_small':
      if (issue.origin in UNITS && issue.minimum === 1) return 'Must not be empty';
      return sizeFault(issue.origin, issue.inclusive === false ? 'more than' : 'at least', issue.minimum);
    case 'too_big':
      return sizeFault(issue.origin, issue.inclusive === false ? 'less than' : 'at most', issue.maximum);
    case 'invalid_type':
      return `${issue.input === undefined ? 'Is missing. It must' : 'Must'} be ${KINDS[issue.expected] ?? issue.expected}`;
    case 'invalid_value':
      return `Must be ${issue.values.length > 1 ? 'one of ' : ''}${listed(issue.values)}`;
    case 'unrecognized_keys':
      return unknownField(issue);
    case 'invalid_key':
      return issue.issues[0]?.message;
    default:
      return undefined;
  }
}

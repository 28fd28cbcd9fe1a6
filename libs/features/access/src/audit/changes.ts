import {
  asArray,
  asObject,
  type AuditEntryView,
  isObject,
  isText,
  type JsonObject,
  settingsOf,
} from '@sluice/contracts';

type Change = AuditEntryView['changes'][number];

const MAX_CHANGES = 50;
const MAX_LENGTH = 300;
const MAX_DEPTH = 4;
const THINGS = new Set([
  'user',
  'department',
  'key',
  'budget',
  'route',
  'service',
  'template',
  'workflow',
  'webhook',
  'rate_limit',
  'upstream',
  'batch',
  'run',
  'trial',
]);
/** These only name the thing, or follow from its other fields. */
const UNTOLD = new Set([
  'id',
  'object',
  'created_at',
  'updated_at',
  'scope',
  'subject',
  'period',
  'source',
  'variables',
  'key',
  'secret',
]);

function inWords(value: unknown, name: string, depth = 0): string | null {
  if (value == null || depth > MAX_DEPTH) return value == null ? null : '…';
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (isText(value) || typeof value === 'number') return `${name.endsWith('_usd') ? '$' : ''}${value}`;
  const parts = Array.isArray(value)
    ? value.slice(0, MAX_CHANGES).map((item) => inWords(item, name, depth + 1))
    : Object.entries(asObject(value))
        .filter(([inner, member]) => member != null && inner !== 'id')
        .slice(0, MAX_CHANGES)
        .map(([inner, member]) => `${labelOf(inner)} ${inWords(member, inner, depth + 1) ?? 'none'}`);
  return parts.join(Array.isArray(value) && value.some(isObject) ? '; ' : ', ') || null;
}

function labelOf(name: string): string {
  return name.slice(0, 100).replace(/_usd$/, '').replaceAll('_', ' ');
}

function fieldsOf(view: unknown): JsonObject {
  const { base_limit_usd: baseUsd, increase, increases = increase, ...rest } = settingsOf(view);
  const fields = baseUsd === undefined ? rest : { ...rest, limit_usd: baseUsd, increases };
  return Object.fromEntries(Object.entries(fields).filter(([name]) => !UNTOLD.has(name)));
}

function compare(before: JsonObject, after: JsonObject, within = '', depth = 0): Change[] {
  return [...new Set([...Object.keys(before), ...Object.keys(after)])].slice(0, 200).flatMap((name) => {
    const [old, now] = [before[name], after[name]];
    const field = within + labelOf(name);
    if (JSON.stringify(old) === JSON.stringify(now)) return [];
    if (isObject(old ?? now) && isObject(now ?? old) && depth < 2)
      return compare(asObject(old), asObject(now), `${field}: `, depth + 1);
    const [oldText = null, newText = null] = [old, now].map((value) => inWords(value, name)?.slice(0, MAX_LENGTH));
    // A new thing's list is shorter without all that it is not.
    return (oldText ?? 'no') === 'no' && (newText ?? 'no') === 'no' ? [] : { field, before: oldText, after: newText };
  });
}

function allChanges({ input, before, after }: Pick<AuditEntryView, 'input' | 'before' | 'after'>): Change[] {
  const { object, changes, deleted } = asObject(after);
  if (object === 'plan')
    return asArray(changes)
      .slice(0, MAX_CHANGES)
      .map(asObject)
      .flatMap((one) => {
        const name = `${String(one.section)} ${String(one.id)}`;
        const found = compare(asObject(one.before), asObject(one.after), `${name}: `);
        return found.length > 0 ? found : { field: name, before: null, after: `${String(one.action)}d` };
      });
  if (object === 'job' || object === 'list' || object === 'webhook.delivery') return [];
  if (asObject(input).dry_run) return [];
  if (deleted) return compare(fieldsOf(before), {});
  const isThing =
    THINGS.has(String(object)) || (object === undefined && isObject(before) && asObject(before).object === undefined);
  return isThing ? compare(fieldsOf(before), fieldsOf(after)) : compare({}, fieldsOf(input));
}

/** Worked out when an entry is read, since old entries cannot be rewritten. */
export function changesIn(entry: Pick<AuditEntryView, 'input' | 'before' | 'after'>): Change[] {
  return allChanges(entry).slice(0, MAX_CHANGES);
}

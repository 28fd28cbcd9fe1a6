import { isObject, messageOf, type PlanView, UsageError } from '@sluice/contracts';
import { markedEncodingOf } from '@sluice/sheets/text';
import { readFileSync } from 'node:fs';
import { parse, stringify } from 'yaml';
import { AdminApi } from './admin-api.js';
import { printable } from './output.js';

const SIGNS = { create: '+', change: '~', remove: '-' };
const MAX_SHOWN_LENGTH = 120;
const SOMETHING_WOULD_CHANGE = 2;

export async function exportSettings(): Promise<number> {
  process.stdout.write(
    stringify(await new AdminApi().get('/settings'), { lineWidth: 0, aliasDuplicateObjects: false }),
  );
  return 0;
}

function read(path: string): object {
  let settings: unknown;
  try {
    const bytes = readFileSync(path === '-' ? 0 : path);
    // Windows PowerShell writes `sluice export > file` as UTF-16.
    settings = parse(new TextDecoder(markedEncodingOf(bytes), { fatal: true }).decode(bytes), {
      merge: true,
    });
  } catch (error) {
    throw new UsageError(`${path} cannot be read: ${messageOf(error).split('\n')[0]?.replace(/:$/, '') ?? ''}.`);
  }
  if (isObject(settings)) return settings;
  throw new UsageError(`${path} has no sections. "sluice export" shows what it should look like.`);
}

/** Two long values are shown from just before where they part. */
function shown(values: unknown[]): string[] {
  const [a = '', b = ''] = values.map((value) => (value === undefined ? '(not set)' : JSON.stringify(value)));
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const from = Math.max(a.length, b.length) > MAX_SHOWN_LENGTH ? Math.max(same - 30, 0) : 0;
  const cut = (text: string): string =>
    `${from > 0 ? '…' : ''}${text.slice(from, from + MAX_SHOWN_LENGTH)}${text.length > from + MAX_SHOWN_LENGTH ? '…' : ''}`;
  return [cut(a), cut(b)];
}

function differences(before: unknown, after: unknown, path: string[]): string[] {
  if (JSON.stringify(before) === JSON.stringify(after)) return [];
  const isBranch =
    (isObject(before) && isObject(after)) || (Array.isArray(before) && Array.isArray(after) && before.some(isObject));
  if (!isBranch) return [`${path.join('.')}: ${shown([before, after]).join(' -> ')}`];
  const [old, wanted] = [before, after].map((value) => new Map(Object.entries(value as object)));
  const names = new Set([...(old?.keys() ?? []), ...(wanted?.keys() ?? [])]);
  const inner = [...names].flatMap((name) => differences(old?.get(name), wanted?.get(name), [...path, name]));
  return inner.length > 0 ? inner : [`${path.join('.')}: in another order`];
}

function linesOf({ action, section, id, before, after }: PlanView['changes'][number]): string[] {
  const isArchived = action === 'remove' && (section === 'departments' || section === 'users');
  const details =
    action === 'change'
      ? differences(before, after, [])
      : Object.entries(after ?? {}).map(([name, value]) => `${name}: ${shown([value])[0] ?? ''}`);
  return [
    `${SIGNS[action]} ${section} ${id}${isArchived ? ' (archived)' : ''}`,
    ...details.map((line) => `    ${line}`),
  ];
}

export async function apply(path: string, { dryRun, prune }: { dryRun?: boolean; prune?: boolean }): Promise<number> {
  const body = { settings: read(path), prune };
  const { changes, kept, warnings } = await new AdminApi().send<PlanView>(
    'post',
    dryRun ? '/settings/plan' : '/settings/apply',
    body,
  );
  for (const line of changes.flatMap(linesOf)) console.log(printable(line));
  for (const warning of warnings) console.error(printable(warning));
  if (kept.length > 0) {
    const names = `${kept.slice(0, 10).join(', ')}${kept.length > 10 ? `, and ${kept.length - 10} more` : ''}`;
    console.log(printable(`Not in the file, and kept unless you add --prune: ${names}.`));
  }
  const count = `${changes.length} ${changes.length === 1 ? 'change' : 'changes'}`;
  console.log(changes.length === 0 ? 'Nothing to change.' : dryRun ? `${count} would be made.` : `Applied ${count}.`);
  return dryRun && changes.length > 0 ? SOMETHING_WOULD_CHANGE : 0;
}

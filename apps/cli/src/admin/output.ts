import { asArray, asObject } from '@sluice/contracts';
import type { Command } from 'commander';
import type { AdminApi } from './admin-api.js';

type Cell = string | number | null | undefined;
export type Columns<Item> = Record<string, (item: Item) => Cell>;

/** Others wrote these texts, and a terminal would obey the codes in them. */
export function printable(cell: Cell): string {
  return String(cell ?? '-').replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]+/gu, ' ');
}

export function textTable<Item>(items: Item[], columns: Columns<Item>): string {
  if (items.length === 0) return 'There are none.';
  const rows = [
    Object.keys(columns),
    ...items.map((item) => Object.values(columns).map((cell) => printable(cell(item)))),
  ];
  const widths = Object.keys(columns).map((_, column) =>
    rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0),
  );
  const isFigure = widths.map((_, column) =>
    rows.slice(1).every((row) => /^(\$?\d[\d,.]*|-)$/.test(row[column] ?? '')),
  );
  const pad = (text: string, column: number): string =>
    isFigure[column] ? text.padStart(widths[column] ?? 0) : text.padEnd(widths[column] ?? 0);
  return rows.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}

export async function adminApi(): Promise<AdminApi> {
  return new (await import('./admin-api.js')).AdminApi();
}

export async function ownApi(): Promise<AdminApi> {
  return new (await import('./admin-api.js')).AdminApi(true);
}

/** For a command that also works with a key or a login that is only for calls. */
export async function widestApi(): Promise<AdminApi> {
  return (await import('./admin-api.js')).AdminApi.widest();
}

/** Gives a command its action: to ask the admin API, and print the answer as a table or as JSON. */
export function answers<Item, Flags extends object = object>(
  command: Command,
  columns: Columns<Item> | ((flags: Flags) => Columns<Item>),
  ask: (api: AdminApi, flags: Flags, ...given: string[]) => Promise<Item | Item[] | undefined>,
  connect = adminApi,
): void {
  command.option('--json', 'Print JSON, as the admin API gives it').action(async () => {
    const { json, ...flags } = command.opts();
    const answer = await ask(await connect(), flags as Flags, ...command.args);
    if (answer === undefined) return;
    const items = Array.isArray(answer) ? answer : [answer];
    console.log(
      json
        ? JSON.stringify(answer, null, 2)
        : textTable(items, typeof columns === 'function' ? columns(flags as Flags) : columns),
    );
    for (const warning of asArray(asObject(answer).warnings)) console.error(printable(String(warning)));
  });
}

/** `answers`, for what a user may ask about their own work. */
export const answersAnyone: typeof answers = (command, columns, ask) => answers(command, columns, ask, widestApi);

/** For a path: its parts are escaped. */
export function at(texts: TemplateStringsArray, ...parts: (string | undefined)[]): string {
  return String.raw({ raw: texts }, ...parts.map((part) => encodeURIComponent(part ?? '')));
}

export function minute(time: string | number | null): string | null {
  return time === null
    ? null
    : `${new Date(typeof time === 'number' ? time * 1000 : time).toISOString().slice(0, 16)}Z`;
}

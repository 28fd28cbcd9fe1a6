// Compares the tables that a project names with those that its project.json declares.
import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { TableUse } from './describe.ts';

export type PlacedTableUse = TableUse & { place: string };

interface Rights {
  writes: string[];
  reads: string[];
}

function rightsOf(folder: string): Rights {
  const project = JSON.parse(readFileSync(join(folder, 'project.json'), 'utf8')) as {
    metadata?: { tables?: Partial<Rights> };
  };
  return { writes: [], reads: [], ...project.metadata?.tables };
}

/** Prisma's models, by name. A key of several fields counts as a field too. */
export function readModels(): Map<string, { table: string; fields: string[] }> {
  const files = globSync('prisma/schema/*.prisma').map((path) => readFileSync(path, 'utf8'));
  const models = files.join('\n').matchAll(/^(?:model|view) (\w+) \{(.*?)@@map\("(\w+)"\)/gms);
  return new Map(
    Array.from(models, ([, model = '', body = '', table = '']) => {
      const found = body.matchAll(/^ {2}(?:(\w+)|@@(?:id|unique)\(\[([\w, ]+))/gm);
      return [model, { table, fields: Array.from(found, ([, field, key = '']) => field ?? key.replaceAll(', ', '_')) }];
    }),
  );
}

/** The rules about a table are kept by the one library that writes it. */
export function ownerFaults(folders: string[]): string[] {
  const rights = folders.flatMap((folder) => rightsOf(folder).writes.map((table) => ({ table, folder })));
  return [...Map.groupBy(rights, ({ table }) => table)]
    .filter(([, writers]) => writers.length > 1)
    .map(([table, writers]) => `Only one of ${writers.map(({ folder }) => folder).join(' and ')} may write ${table}.`);
}

export function tableFaults(folder: string, uses: PlacedTableUse[]): string[] {
  const path = join(folder, 'project.json');
  const { writes, reads } = rightsOf(folder);
  const undeclared = uses.filter(
    ({ table, isWrite }) => !writes.includes(table) && (isWrite || !reads.includes(table)),
  );
  // A right that nothing uses would let the next use in unseen.
  const unused = [
    ...writes.filter((name) => !uses.some(({ table, isWrite }) => table === name && isWrite)),
    ...reads.filter((name) => !uses.some(({ table }) => table === name)),
  ];
  return [
    ...undeclared.map(
      ({ place, table, isWrite }) => `${place}: ${path} does not allow ${isWrite ? 'writing' : 'reading'} ${table}.`,
    ),
    ...unused.map((table) => `${path}: nothing needs its right to ${table}.`),
  ];
}

/** Each kind of gate, and how the `gate` column spells it. */
const SPELLINGS = {
  /** Its `run_at`, and then a free slot in its pool. */
  backlog: 'backlog',
  /** Room in a worker for a large request. */
  memory: 'memory',
  /** Money that other calls hold. The id is the budget's. */
  holds: 'holds',
  /** A budget that has too little left, even with nothing held. */
  budget: 'budget',
  /** A rate limit, or a learned pace. */
  limit: 'limit',
  outage: 'outage',
  /** The answer to an identical request. The id is the cache's key. */
  twin: 'cache',
  /** Its group, which is paused or is being ended. */
  group: 'batch',
  /** A worker that can read its upstream's stored key. The id is its pool, upstream and department. */
  secret: 'secret',
  /** The part of a budget that detached attempts may hold. The id is the budget's. */
  detached: 'economy',
} as const;

export type GateKind = keyof typeof SPELLINGS;

/** What a job waits behind. */
export interface Gate {
  kind: GateKind;
  /** Which one of its kind. Empty where there is only one. */
  id: string;
}

export const BACKLOG: Gate = { kind: 'backlog', id: '' };
export const MEMORY: Gate = { kind: 'memory', id: '' };

const KINDS = new Map<string, GateKind>(Object.entries(SPELLINGS).map(([kind, text]) => [text, kind as GateKind]));

export function gateColumn({ kind, id }: Gate): string {
  return id === '' ? SPELLINGS[kind] : `${SPELLINGS[kind]}/${id}`;
}

/** Null for no gate, and for a kind that only a later release knows. */
export function gateIn(column: string | null): Gate | null {
  if (column === null) return null;
  const [spelling = '', ...id] = column.split('/');
  const kind = KINDS.get(spelling);
  return kind ? { kind, id: id.join('/') } : null;
}

/** SQL that is true of a job at a gate of this kind. */
export function isAtGateSql(kind: GateKind, column = 'gate'): string {
  return `split_part(${column}, '/', 1) = '${SPELLINGS[kind]}'`;
}

/** SQL for the id of the gate at which a job stands, if that is of this kind. */
export function gateIdSql(kind: GateKind): string {
  return `substr(gate, ${SPELLINGS[kind].length + 2})`;
}

/** Whether jobs take turns there for something scarce. One that has had its turn gets a pass, and need not queue again. */
export function givesPass({ kind }: Gate): boolean {
  return kind === 'memory' || kind === 'holds' || kind === 'limit';
}

/** The `passes` column has one gate on each line, the latest last. */
export function passesIn(column: string | null): Gate[] {
  return column ? column.split('\n').flatMap((line) => gateIn(line) ?? []) : [];
}

export function hasPass({ passes }: { passes: string | null }, gate: Gate): boolean {
  return passes?.split('\n').includes(gateColumn(gate)) ?? false;
}

export function withoutPass(passes: string | null, gate: Gate): string | null {
  const others = passes?.split('\n').filter((line) => line !== gateColumn(gate)) ?? [];
  return others.length > 0 ? others.join('\n') : null;
}

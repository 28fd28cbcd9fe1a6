import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { ApiError, fault } from '@sluice/contracts';
import { Database, statement, takeDuty } from '@sluice/database';
import { Routine, Snapshot, Snapshots } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';

const LOOK_EVERY_MS = 5000;
const MEASURE_EVERY_MS = 30_000;
/** A larger table is measured by a sample of this many pages, so the cost does not grow with it. */
const SAMPLE_PAGES = 2000;

const sizeOf = (column: string): string => `coalesce(pg_column_size(${column}), 0)::bigint`;

/** For each table that holds content: a row's department, and its bytes as they are stored. */
const CONTENT = {
  jobs: ['department', sizeOf('request')],
  job_results: ['(SELECT department FROM jobs WHERE id = job_results.id)', sizeOf('result')],
  request_pieces: ['department', sizeOf('data')],
  batch_lines: ['(SELECT department FROM groups WHERE id = batch_id)', sizeOf('request')],
  trial_rows: [
    '(SELECT department FROM groups WHERE id = trial_id)',
    ['bodies', 'expected', 'custom_id', 'answers'].map(sizeOf).join(' + '),
  ],
  run_items: [
    '(SELECT department FROM groups WHERE id = run_id)',
    ['message', 'value', 'details', 'said'].map(sizeOf).join(' + '),
  ],
  run_values: ['(SELECT department FROM groups WHERE id = run_id)', sizeOf('value')],
  service_calls: [
    '(SELECT department FROM groups WHERE id = run_id)',
    ['request', 'answer', 'error'].map(sizeOf).join(' + '),
  ],
  collection_entries: [
    '(SELECT department FROM collections WHERE id = collection_id)',
    ['id', 'text', 'metadata', 'terms', 'vector'].map(sizeOf).join(' + '),
  ],
  files: ['department', `CASE WHEN expires_at > now() THEN bytes ELSE 0 END`],
} as const;

function sampleOf([table, [department, bytes]]: [string, readonly [string, string]]): string {
  const share = `least(${SAMPLE_PAGES} * 8192.0 / greatest(pg_relation_size('${table}'), 1), 1)`;
  return `SELECT ${department} AS department, (${bytes}) / (SELECT ${share}) AS bytes FROM ${table} TABLESAMPLE SYSTEM (100 * ${share})`;
}

const MEASURE = statement(
  '',
  `WITH measured AS (
    SELECT department, sum(bytes)::bigint AS bytes FROM (${Object.entries(CONTENT).map(sampleOf).join(' UNION ALL ')}) content
    WHERE department IS NOT NULL GROUP BY department
  ), emptied AS (DELETE FROM stored_bytes WHERE department NOT IN (SELECT department FROM measured))
  INSERT INTO stored_bytes SELECT * FROM measured ORDER BY department ON CONFLICT (department) DO UPDATE SET bytes = excluded.bytes`,
);

const LIST_FULL = statement<{ department: string }>(
  'list_full_departments',
  'SELECT department FROM stored_bytes WHERE bytes >= $maxDepartmentBytes',
);

const LIST_SIZES = statement('', 'SELECT department, bytes FROM stored_bytes');

/** Keeps one department from filling the disk for all. It is measured now and then, so no call pays for the counting. */
@Injectable()
export class DepartmentStorage implements OnModuleDestroy {
  private readonly full: Snapshot<Set<string>>;
  private readonly routine: Routine;

  constructor(
    database: Database,
    private readonly settings: Settings,
    snapshots: Snapshots,
    log: Log,
  ) {
    this.full = snapshots.of('full_departments', new Set<string>(), LIST_SIZES, async () => {
      const rows = await database.query(LIST_FULL, { maxDepartmentBytes: settings.maxDepartmentBytes });
      return new Set(rows.map(({ department }) => department));
    });
    this.routine = new Routine('Measuring what departments store', log, async () => {
      if (await takeDuty(database, 'measure_storage', MEASURE_EVERY_MS)) await database.report(MEASURE.text);
    });
  }

  start(): void {
    this.routine.every(LOOK_EVERY_MS);
  }

  onModuleDestroy(): Promise<void> {
    return this.routine.stop();
  }

  isFull(department: string): boolean {
    return this.full.value.has(department);
  }

  /** For new work. A job that exists always runs, and has its answer stored. */
  assertRoomIn(department: string): void {
    if (!this.isFull(department)) return;
    const message = `The department's prompts, answers and files have reached ${this.settings.maxDepartmentBytes / 2 ** 20} MB, which is the most allowed. Delete files or collections, or have an admin shorten its retention.`;
    throw new ApiError(fault(413, 'storage_full', message), { connection: 'close' });
  }
}

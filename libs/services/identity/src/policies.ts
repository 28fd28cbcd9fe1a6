import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import type { Caller, Lane, Retention, Tags } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { type Snapshot, Snapshots } from '@sluice/runtime';

interface Policy {
  id: string;
  weight: number;
  allowedModels: string[];
  maxBacklogJobs: number | null;
  retention: Retention;
  lane: Lane | null;
  tags: Tags | null;
  managersReadContent: boolean;
}

const LIST_POLICIES = statement<Omit<Policy, 'retention'> & { retention: string | null }>(
  'list_policies',
  `SELECT 'department/' || slug AS id, weight, allowed_models AS "allowedModels", max_backlog_jobs AS "maxBacklogJobs", retention,
     lane, NULL::json AS tags, managers_read_content AS "managersReadContent"
   FROM departments WHERE weight <> 1 OR allowed_models <> '{}' OR max_backlog_jobs IS NOT NULL OR retention <> '{}' OR lane = 'economy'
     OR NOT managers_read_content
   UNION ALL
   SELECT 'key/' || id, 1, allowed_models, NULL, NULL, NULL, tags::json, true FROM api_keys WHERE allowed_models <> '{}' OR tags IS NOT NULL`,
);

/** What departments and keys may do, where that differs from the defaults. */
@Injectable()
export class Policies {
  private readonly policies: Snapshot<Map<string, Policy>>;
  private readonly listeners: (() => void)[] = [];

  constructor(
    database: Database,
    snapshots: Snapshots,
    private readonly settings: Settings,
  ) {
    this.policies = snapshots.of('policies', new Map<string, Policy>(), LIST_POLICIES, async () => {
      for (const listener of this.listeners) listener();
      const retentionOf = (own: string | null): Retention => ({
        ...settings.retention,
        ...(JSON.parse(own ?? '{}') as Partial<Retention>),
      });
      return new Map(
        (await database.query(LIST_POLICIES)).map((row) => [row.id, { ...row, retention: retentionOf(row.retention) }]),
      );
    });
  }

  changed(): Promise<void> {
    return this.policies.changed();
  }

  /** Called in every process after each change that it hears of. */
  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }

  weightOf(department: string): number {
    return this.policies.value.get(`department/${department}`)?.weight ?? 1;
  }

  maxBacklogOf(department: string): number {
    return this.policies.value.get(`department/${department}`)?.maxBacklogJobs ?? this.settings.maxBacklogJobs;
  }

  retentionOf(department: string): Retention {
    return this.policies.value.get(`department/${department}`)?.retention ?? this.settings.retention;
  }

  managersReadContentIn(department: string): boolean {
    return this.policies.value.get(`department/${department}`)?.managersReadContent ?? true;
  }

  laneOf(department: string): Lane {
    return this.policies.value.get(`department/${department}`)?.lane ?? 'direct';
  }

  /** Those that the key fixes for all its calls. */
  tagsOf(keyId: string): Tags | undefined {
    return this.policies.value.get(`key/${keyId}`)?.tags ?? undefined;
  }

  /** A model must be on every one of these. */
  allowListsOf({ department, keyId }: Caller): string[][] {
    return [`department/${department}`, `key/${keyId}`]
      .map((id) => this.policies.value.get(id)?.allowedModels ?? [])
      .filter((list) => list.length > 0);
  }
}

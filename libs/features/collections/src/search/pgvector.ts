import { Injectable } from '@nestjs/common';
import { nowMs } from '@sluice/contracts';
import { Database, isDatabaseOutage, statement } from '@sluice/database';
import { LEAST_INDEXED } from '../collection-row.js';
import { IndexTable } from './index-table.js';

const KNOWN_FOR_MS = 5000;

/** Vectors of 16-bit floats came with 0.7. */
const FIND_EXTENSION = statement<{ schema: string | null; isAvailable: boolean; mayCreate: boolean }>(
  'find_pgvector',
  `SELECT (SELECT t.typnamespace::regnamespace::text FROM pg_extension e JOIN pg_type t ON t.typnamespace = e.extnamespace
           WHERE e.extname = 'vector' AND t.typname = 'halfvec' AND has_schema_privilege(t.typnamespace, 'USAGE')) AS schema,
     EXISTS (SELECT FROM pg_available_extensions WHERE name = 'vector' AND installed_version IS NULL) AS "isAvailable",
     has_schema_privilege(current_schema(), 'CREATE') AS "mayCreate"`,
);

/** Finds out whether pgvector can be used. No migration needs it, so it may come or go at any time. */
@Injectable()
export class Pgvector {
  private known: { schema: Promise<string | undefined>; atMs: number } | undefined;
  private wasRefused = false;

  constructor(private readonly database: Database) {}

  /** A database with only small collections is left alone. */
  async isUsableFor(entries: number): Promise<boolean> {
    return entries >= LEAST_INDEXED && (await this.schema()) !== undefined;
  }

  /** Undefined without pgvector. The table need not exist yet. */
  async tableOf(collectionId: string, width: number): Promise<IndexTable | undefined> {
    const schema = await this.schema();
    return schema === undefined ? undefined : new IndexTable(collectionId, width, schema);
  }

  private schema(): Promise<string | undefined> {
    if (!this.known || nowMs() - this.known.atMs > KNOWN_FOR_MS) {
      this.known = { schema: this.findSchema(), atMs: nowMs() };
      this.known.schema.catch(() => (this.known = undefined));
    }
    return this.known.schema;
  }

  private async findSchema(): Promise<string | undefined> {
    let [found] = await this.database.search(FIND_EXTENSION);
    if (found?.isAvailable && !this.wasRefused) {
      await this.database.report('CREATE EXTENSION IF NOT EXISTS vector').catch((error: unknown) => {
        if (isDatabaseOutage(error)) throw error;
        // Most servers leave it to a superuser, and asking again would only fill their log.
        this.wasRefused = true;
      });
      [found] = await this.database.search(FIND_EXTENSION);
    }
    return found?.mayCreate ? (found.schema ?? undefined) : undefined;
  }
}

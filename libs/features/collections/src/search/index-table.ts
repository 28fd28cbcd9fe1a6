import { codeOf } from '@sluice/contracts';
import { type Statement, statement } from '@sluice/database';

/** The most that pgvector indexes. Candidates are found by these, and then scored by all. */
const MAX_INDEXED_WIDTH = 4000;
export const SWEPT_PER_STEP = 5000;

/** Postgres has no such table, column, type or operator, as after a restore to a server without pgvector. */
export function isIndexMissing(error: unknown): boolean {
  return ['42P01', '42703', '42704', '42883', '3F000'].includes(codeOf(error) ?? '');
}

/** An id is Sluice's own, and has only letters, digits and an underscore. */
function tableNameOf(collectionId: string): string {
  return `"index_of_${collectionId}"`;
}

export function dropIndexTable(collectionId: string): Statement {
  return statement('', `DROP TABLE IF EXISTS ${tableNameOf(collectionId)}`);
}

/**
 * The SQL for one collection's pgvector index, which is a table of its own. In a shared one, a search of a small
 * collection would wade through the neighbours in all others. It only has copies, and can be built again.
 */
export class IndexTable {
  private readonly name: string;
  private readonly width: number;

  /** `schema` is pgvector's, which need not be on the search path. */
  constructor(
    collectionId: string,
    width: number,
    private readonly schema: string,
  ) {
    this.name = tableNameOf(collectionId);
    this.width = Math.min(width, MAX_INDEXED_WIDTH);
  }

  /** Six decimals are about what a 16-bit float holds of a number this small. */
  literalOf(vector: Float32Array): string {
    return `[${Array.from(vector.subarray(0, this.width), (number) => Math.round(number * 1e6) / 1e6).join()}]`;
  }

  /** It is indexed while it is empty. Building the graph in one statement would hold back vacuum for minutes. */
  get create(): Statement[] {
    return [
      `CREATE TABLE ${this.name} (serial bigint PRIMARY KEY, embedding ${this.schema}.halfvec(${this.width}) NOT NULL)`,
      `ALTER TABLE ${this.name} ALTER COLUMN embedding SET STORAGE PLAIN`,
      `CREATE INDEX ON ${this.name} USING hnsw (embedding ${this.schema}.halfvec_ip_ops)`,
    ].map((sql) => statement('', sql));
  }

  get insert(): Statement {
    return statement(
      '',
      `INSERT INTO ${this.name} SELECT serial, literal::${this.schema}.halfvec
       FROM unnest($serials::bigint[], $literals::text[]) AS new(serial, literal) ON CONFLICT DO NOTHING`,
    );
  }

  /** Removes the vectors whose entries have gone. */
  get sweep(): Statement<object> {
    return statement(
      '',
      `DELETE FROM ${this.name} WHERE serial = ANY(ARRAY(
         SELECT serial FROM ${this.name} EXCEPT SELECT serial FROM collection_entries WHERE collection_id = $collectionId LIMIT ${SWEPT_PER_STEP}
       )) RETURNING serial`,
    );
  }

  /** Those of the graph's candidates that pass the filter. They may be fewer than were asked for. */
  get approximate(): Statement<{ serial: bigint }> {
    return statement(
      '',
      `SELECT serial FROM (SELECT serial, ${this.distance} AS distance FROM ${this.name} ORDER BY 2 LIMIT 200) near
       WHERE (SELECT terms @> $terms::text[] FROM collection_entries WHERE collection_id = $collectionId AND serial = near.serial)
       ORDER BY distance LIMIT $limit`,
    );
  }

  /** Compares every entry that passes the filter. Adding 0 keeps the graph out of it. */
  get exact(): Statement<{ serial: bigint }> {
    return statement(
      '',
      `SELECT serial FROM collection_entries JOIN ${this.name} USING (serial)
       WHERE collection_id = $collectionId AND (cardinality($terms::text[]) = 0 OR terms @> $terms::text[])
       ORDER BY (${this.distance}) + 0 LIMIT $limit`,
    );
  }

  private get distance(): string {
    return `embedding OPERATOR(${this.schema}.<#>) $query::${this.schema}.halfvec`;
  }
}

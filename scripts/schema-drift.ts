// Prints the SQL that would make a migrated database match a Prisma schema, and exits with 1 if there is any.
// It compares tables, columns, keys and plain indexes. Checks, partial indexes and triggers are outside Prisma's view.
// Usage: node scripts/schema-drift.ts [schema file]
import { PrismaPg } from '@prisma/adapter-pg';
import {
  bindMigrationAwareSqlAdapterFactory,
  ColumnTypeEnum,
  type SqlQuery,
  type SqlResultSet,
} from '@prisma/driver-adapter-utils';
import type { SchemaEngine } from '@prisma/schema-engine-wasm';
import { globSync, readFileSync } from 'node:fs';
import pg from 'pg';
import { withMigratedDatabase } from './migrated-database.ts';

interface EngineModule extends Record<string, unknown> {
  SchemaEngine: typeof SchemaEngine;
  __wbg_set_wasm: (exports: unknown) => void;
}

/** The part of the global that is used here. Its types come only with the browser's. */
declare const WebAssembly: {
  instantiate(bytes: Buffer, imports: object): Promise<{ instance: { exports: { __wbindgen_start: () => void } } }>;
};

const OID = { char: 18, text: 25, nameArray: 1003, textArray: 1009 };

/** Prisma's native schema engine is a download. Its WebAssembly build comes from npm, but has to be wired by hand. */
async function loadEngine(): Promise<typeof SchemaEngine> {
  const glueUrl = import.meta.resolve('@prisma/schema-engine-wasm/schema_engine_bg');
  const glue = (await import(glueUrl)) as EngineModule;
  Object.assign(globalThis, { PRISMA_WASM_PANIC_REGISTRY: { set_message: console.error } });
  const bytes = readFileSync(new URL('schema_engine_bg.wasm', glueUrl));
  const { instance } = await WebAssembly.instantiate(bytes, { './schema_engine_bg.js': glue });
  glue.__wbg_set_wasm(instance.exports);
  instance.exports.__wbindgen_start();
  return glue.SchemaEngine;
}

/** The engine reads Postgres's catalogue, which has two column types that the stock adapter refuses. */
function catalogueReader(pool: pg.Pool): PrismaPg {
  let charColumns: number[] = [];
  const query = pool.query.bind(pool) as (...parameters: unknown[]) => Promise<pg.QueryResult>;
  Object.assign(pool, {
    async query(...parameters: unknown[]): Promise<pg.QueryResult> {
      const result = await query(...parameters);
      charColumns = result.fields.flatMap((field, index) => (field.dataTypeID === OID.char ? [index] : []));
      for (const field of result.fields) {
        if (field.dataTypeID === OID.char) field.dataTypeID = OID.text;
        if (field.dataTypeID === OID.nameArray) field.dataTypeID = OID.textArray;
      }
      return result;
    },
  });
  return new (class extends PrismaPg {
    override async connect(): ReturnType<PrismaPg['connect']> {
      const adapter = await super.connect();
      const queryRaw = adapter.queryRaw.bind(adapter);
      adapter.queryRaw = async (sql: SqlQuery): Promise<SqlResultSet> => {
        const result = await queryRaw(sql);
        for (const index of charColumns) result.columnTypes[index] = ColumnTypeEnum.Character;
        return result;
      };
      return adapter;
    }
  })(pool);
}

async function diff(databaseUrl: string, folder: string): Promise<string | undefined> {
  const files = globSync(`${folder}/*.prisma`).map((path) => ({ path, content: readFileSync(path, 'utf8') }));
  const datamodels = files.map(({ path, content }): [string, string] => [path, content]);
  const pool = new pg.Pool({ connectionString: databaseUrl, max: 1 });
  try {
    const adapter = bindMigrationAwareSqlAdapterFactory(catalogueReader(pool));
    const engine = await (await loadEngine()).new({ datamodels }, () => undefined, adapter);
    const { exitCode, stdout } = await engine.diff({
      from: { tag: 'schemaDatasource', files, configDir: '.' },
      to: { tag: 'schemaDatamodel', files },
      script: true,
      exitCode: true,
      filters: { externalTables: [], externalEnums: [] },
    });
    return exitCode === 0 ? undefined : (stdout ?? 'The engine gave no SQL.');
  } finally {
    await pool.end();
  }
}

const schemaFolder = process.argv[2] ?? 'prisma/schema';
const drift = await withMigratedDatabase((url) => diff(url, schemaFolder));
console.log(drift === undefined ? 'The migrations match the schema.' : `-- The migrations lack this:\n\n${drift}`);
process.exitCode = drift === undefined ? 0 : 1;

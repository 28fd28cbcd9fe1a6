import { zstdDecompressSync } from 'node:zlib';
import type { Stack } from './stack.js';

/** The tables in which a text is, out of all that there are, the queue's own too. An object store counts as `file_chunks`. */
export async function tablesWith(stack: Stack, text: string) {
  const tables = await stack.sql(
    "SELECT schemaname, tablename FROM pg_tables WHERE schemaname NOT IN ('pg_catalog', 'information_schema')",
  );
  const searches = tables.map(({ schemaname: schema, tablename: name }) => {
    const row = name === 'file_chunks' ? "encode(data, 'escape')" : 't::text';
    return `SELECT '${name}' AS name FROM "${schema}"."${name}" t WHERE strpos(${row}, $1) > 0`;
  });
  const found = (await stack.sql(searches.join(' UNION '), [text])).map(({ name }) => name);
  const isInStore = stack.store && (await stack.store.namesWith(text)).length > 0;
  const pieces = tables.some(({ tablename }) => tablename === 'request_pieces')
    ? await stack.sql('SELECT data FROM request_pieces')
    : [];
  if (pieces.some(({ data }) => zstdDecompressSync(data).includes(text))) found.push('request_pieces');
  return [...new Set([...found, ...(isInStore ? ['file_chunks'] : [])])].sort();
}

/** The keys in Redis whose value holds a text. */
export async function redisKeysWith({ redis }: Stack, text: string) {
  if (!redis) return [];
  await redis.command('CONFIG', 'SET', 'rdbcompression', 'no');
  const script = `local found = {}
    for _, key in ipairs(redis.call('KEYS', '*')) do
      if string.find(redis.call('DUMP', key), ARGV[1], 1, true) then table.insert(found, key) end
    end
    return found`;
  return (await redis.command('EVAL', script, '0', text)) as string[];
}

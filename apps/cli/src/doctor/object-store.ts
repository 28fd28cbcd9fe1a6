import { randomUUID } from 'node:crypto';
import { Settings } from '@sluice/config';
import { Database } from '@sluice/database';
import { ObjectStore } from '@sluice/files';
import { causeOf, fail, type Finding, ok } from './finding.js';

/** Writes, reads and removes one small object, since a policy can allow each of these without the others. */
export async function checkObjectStore(settings: Settings, database: Database | undefined): Promise<Finding> {
  if (!settings.objectStore) {
    const stored = await database?.prisma.file.count({ where: { parts: { not: null } } }).catch(() => 0);
    return stored
      ? fail('Files', `${stored} are in an object store, and cannot be read or removed. Set SLUICE_S3_URL again.`)
      : ok('Files', 'They are kept in Postgres.');
  }
  const store = new ObjectStore(settings);
  const name = `doctor-${randomUUID()}`;
  try {
    await store.put(name, Buffer.from(name));
    const read = await store.get(name);
    await store.remove(name);
    return read?.toString() === name
      ? ok('Files', `The bucket ${settings.objectStore.bucket} takes, gives and removes objects.`)
      : fail('Files', 'An object could not be read just after it was written. Use a store that is consistent.');
  } catch (error) {
    return fail('Files', `${causeOf(error)}. Check SLUICE_S3_URL, the bucket and the AWS_ variables.`);
  } finally {
    await store.onApplicationShutdown();
  }
}

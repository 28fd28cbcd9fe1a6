import { randomUUID } from 'node:crypto';
import { Settings } from '@sluice/config';
import { Database } from '@sluice/database';
import { ObjectStore } from '@sluice/files';
import { causeOf, fail, type Finding, ok, warn } from './finding.js';

/** Writes, reads and removes one small object, since a policy can allow each of these without the others. */
export async function checkObjectStore(settings: Settings, database: Database | undefined): Promise<Finding[]> {
  if (!settings.objectStore) {
    const stored = await database?.prisma.file.count({ where: { parts: { not: null } } }).catch(() => 0);
    return [
      stored
        ? fail('Files', `${stored} are in an object store, and cannot be read or removed. Set SLUICE_S3_URL again.`)
        : ok('Files', 'They are kept in Postgres.'),
    ];
  }
  const store = new ObjectStore(settings);
  const name = `doctor-${randomUUID()}`;
  try {
    const version = await store.put(name, Buffer.from(name));
    const read = await store.get(name);
    await store.remove(name);
    if (version) await store.remove(name, version).catch(() => undefined);
    if (read?.toString() !== name)
      return [fail('Files', 'An object could not be read just after it was written. Use a store that is consistent.')];
    const { bucket } = settings.objectStore;
    const saysGone = await store.get(name).then(
      () => true,
      () => false,
    );
    return [
      saysGone
        ? ok('Files', `The bucket ${bucket} takes, gives and removes objects.`)
        : fail(
            'Files',
            `The store does not say that an object is gone, so that looks like an outage. Grant s3:ListBucket on ${bucket}.`,
          ),
      version
        ? warn(
            'Erased files',
            `${bucket} keeps versions, so erased files stay in it. Add a lifecycle rule that expires noncurrent versions, or use a bucket without versioning.`,
          )
        : ok('Erased files', 'The bucket keeps no earlier versions.'),
    ];
  } catch (error) {
    return [fail('Files', `${causeOf(error)}. Check SLUICE_S3_URL, the bucket and the AWS_ variables.`)];
  } finally {
    await store.onApplicationShutdown();
  }
}

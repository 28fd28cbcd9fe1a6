import { ListObjectVersionsCommand, PutBucketVersioningCommand } from '@aws-sdk/client-s3';
import { expect, test } from '@jest/globals';
import { describeNeeding } from '../../support/needs.js';
import { useStack } from '../../support/use-stack.js';
import { startRewritingProxy } from '../support/rewriting-proxy.js';

describeNeeding(['seaweedfs'], "The doctor and a bucket's policy", () => {
  const stack = useStack('embedded', { hasObjectStore: true });
  const doctor = async (env = {}) => (await stack.command(['doctor'], env)).stdout;

  test('it names ListBucket where a missing object is denied, as at Amazon', async () => {
    expect(await doctor()).toMatch(/^ok +Files .*\nok +Erased files/m);
    // Each replacement keeps the length that the header states.
    const reply = (bytes) =>
      bytes
        .replace('404 Not Found', '403 Forbidden')
        .replace('<Code>NoSuchKey</Code><Message>The', '<Code>AccessDenied</Code><Message>');
    const proxy = await startRewritingProxy(stack.env.SLUICE_S3_URL, { reply });
    try {
      expect(await doctor({ SLUICE_S3_URL: proxy.url })).toMatch(/^FAIL +Files .*Grant s3:ListBucket/m);
    } finally {
      proxy.stop();
    }
  });

  test('it warns that versions outlast an erasure, and leaves none of its own', async () => {
    const Bucket = new URL(stack.env.SLUICE_S3_URL).pathname.split('/')[1];
    await stack.store.client.send(
      new PutBucketVersioningCommand({ Bucket, VersioningConfiguration: { Status: 'Enabled' } }),
    );
    expect(await doctor()).toMatch(/^warn +Erased files .*expires noncurrent versions/m);
    const { Versions: versions } = await stack.store.client.send(new ListObjectVersionsCommand({ Bucket }));
    expect(versions.map(({ Key }) => Key)).toEqual(['ready']);
  });
});

import { randomBytes } from 'node:crypto';
import { request } from 'node:http';
import { freePort } from '@sluice/database/embedded';
import { eventually } from '../../support/eventually.js';
import { bytesOf, IMAGE } from '../../support/inputs/media.js';
import { describeNeeding } from '../../support/needs.js';
import { Relay } from '../../support/servers/relay.js';
import { useStack } from '../../support/use-stack.js';

describeNeeding(['redis', 'seaweedfs'], 'Files in an object store', () => {
  const stack = useStack('distributed', { hasObjectStore: true });
  const relays: Relay[] = [];
  afterAll(() => relays.forEach((relay) => relay.stop()));
  const namesOf = async (fileId) => (await stack.store.names()).filter((name) => name.includes(fileId));
  const download = (caller, id) => bytesOf(caller.fetch('GET', `/files/${id}/content`));

  test('a file from before the switch still opens, and a new one is in the store alone until it is deleted', async () => {
    const caller = await stack.caller();
    const before = await stack.addGateway({ SLUICE_S3_URL: '' });
    const content = Buffer.from(
      randomBytes(5 * 2 ** 20)
        .toString('hex')
        .replace(/.{100}/g, '$&\n'),
    );
    const [old, fresh] = [await caller.at(before.url).upload(content), await caller.upload(content)];
    for (const { id } of [old, fresh]) expect((await download(caller, id)).equals(content)).toBe(true);
    expect([await namesOf(old.id), (await namesOf(fresh.id)).length]).toEqual([[], 3]);
    expect(await stack.sql('SELECT FROM file_chunks WHERE file_id = $1', [fresh.id])).toEqual([]);

    const unreachable = await caller.at(before.url).send('GET', `/files/${fresh.id}/content`);
    expect([unreachable.status, unreachable.text]).toEqual([503, expect.stringContaining('SLUICE_S3_URL is not set')]);
    expect((await stack.command(['doctor'], { SLUICE_S3_URL: '' })).stdout).toMatch(/FAIL +Files/);
    await before.stop();
    await caller.ok('DELETE', `/files/${fresh.id}`);
    await eventually(async () => expect(await namesOf(fresh.id)).toEqual([]));
  });

  test('an upload that a crash cuts short is never seen, and its parts are removed', async () => {
    const caller = await stack.caller();
    const doomed = await stack.addGateway();
    const upload = request(`${doomed.url}/v1/files`, {
      method: 'POST',
      headers: { authorization: `Bearer ${caller.key}`, 'content-type': 'multipart/form-data; boundary=b' },
    }).on('error', () => undefined);
    upload.write(
      `--b\r\nContent-Disposition: form-data; name="file"; filename="a.jsonl"\r\n\r\n${'{}\n'.repeat(3 * 2 ** 20)}`,
    );
    const [{ id }] = await eventually(async () => {
      const drafts = await stack.sql('SELECT id FROM files WHERE user_slug = $1', [caller.user]);
      expect(await namesOf(drafts[0].id)).toHaveLength(2);
      return drafts;
    });
    await doomed.stop('SIGKILL');

    expect((await caller.get('/files')).data).toEqual([]);
    await stack.sql(
      "UPDATE files SET expires_at = expires_at - interval '1 day', writing_until = writing_until - interval '1 day' WHERE id = $1",
      [id],
    );
    await eventually(async () =>
      expect([await namesOf(id), await stack.sql('SELECT FROM files WHERE id = $1', [id])]).toEqual([[], []]),
    );
  });

  test('an answer that has been paid for waits for a store that is away', async () => {
    const caller = await stack.caller();
    const relay = await new Relay().start(stack.env.SLUICE_S3_URL);
    relays.push(relay);
    await stack.stopWorkers();
    const worker = await stack.addWorker([], { SLUICE_S3_URL: relay.url });
    relay.pointAt(`http://127.0.0.1:${await freePort()}`);
    const id = await caller.submit(IMAGE, { endpoint: '/v1/images' });
    const announced = async () =>
      (await stack.sql('SELECT writing_until::text FROM files WHERE job_id = $1 AND parts = 1', [id]))[0].writing_until;
    const first = await eventually(announced);
    await eventually(async () => expect(await announced()).not.toBe(first));
    relay.pointAt(stack.env.SLUICE_S3_URL);
    const job = await caller.finished(id);
    expect([job.status, job.attempts.length]).toEqual(['succeeded', 1]);
    expect(await download(caller, job.result.data[0].file_id)).toHaveLength(job.result.data[0].bytes);
    await stack.replace(worker);
  });

  test('sluice doctor tries the store, and names wrong credentials', async () => {
    expect((await stack.command(['doctor'])).stdout).toMatch(/ok +Files +The bucket sluice/);
    expect((await stack.command(['doctor'], { AWS_SECRET_ACCESS_KEY: 'wrong' })).stdout).toMatch(
      /FAIL +Files.*signature/i,
    );
    expect((await stack.store.names()).filter((name) => name.includes('doctor'))).toEqual([]);
  });
});

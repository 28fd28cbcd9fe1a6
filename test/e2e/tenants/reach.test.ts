import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { batchFile, Caller, chat, MODEL } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { consoleSession, signInAs, startIdentityProvider } from '../../support/servers/identity-provider.js';
import { runOf, runWhen } from '../../support/runs.js';
import { tablesWith } from '../../support/stored-text.js';
import { useStack } from '../../support/use-stack.js';

describe("A manager's reach", () => {
  let provider, manager, otherManager;
  const stack = useStack('embedded', async () => (provider = await startIdentityProvider()).options);
  beforeAll(async () => {
    [manager, otherManager] = [
      await consoleSession(stack.url, 'leads'),
      await consoleSession(stack.url, 'other-leads'),
    ];
  });
  afterAll(() => provider.stop());

  const holderOf = ({ id, key, user }) => new Caller(() => stack.url, { key, keyId: id, user, department: '' });

  /** A user with finished work in the department `other`, who has since moved to `own`. */
  async function movedUser(text) {
    const user = await stack.caller({ department: 'other' });
    const job = await user.run(chat(text));
    stack.simulator.faults.add({ kind: 'status', status: 400 });
    const batch = await user.batchEnded(await user.startBatch(batchFile(2, () => chat(text))));
    const keptByOldManager = holderOf((await otherManager('POST', 'keys', { user: user.user })).body);
    await stack.admin.put(`/users/${user.user}`, { department: 'own' });
    await eventually(async () => expect((await user.run()).department).toBe('own'));
    const paths = [
      `/jobs/${job.id}`,
      `/batches/${batch.id}/results`,
      ...[batch.input_file_id, batch.output_file_id].map((id) => `/files/${id}/content`),
    ];
    const statusesFor = (key) => Promise.all(paths.map(async (path) => (await key.send('GET', path)).status));
    return { user, job, batch, keptByOldManager, statusesFor };
  }

  test('does not grow by making or rotating a key for someone who has moved in', async () => {
    const { user, job, batch, statusesFor } = await movedUser('Hello');
    expect(await statusesFor(user)).toEqual([200, 200, 200, 200]);
    const made = holderOf((await manager('POST', 'keys', { user: user.user })).body);
    const rotated = holderOf((await manager('POST', `keys/${user.keyId}/rotate`)).body);
    const input = { input_file_id: batch.input_file_id, endpoint: '/v1/chat/completions', completion_window: '24h' };
    for (const key of [made, rotated]) {
      expect(await statusesFor(key)).toEqual([404, 404, 404, 404]);
      const lists = await Promise.all(['/jobs', '/batches', '/files'].map((path) => key.get(path)));
      expect(lists.flatMap(({ data }) => data.map(({ department }) => department))).toEqual(
        expect.not.arrayContaining(['other', undefined]),
      );
      const changes = [
        key.send('POST', `/jobs/${job.id}/cancel`),
        key.send('POST', `/batches/${batch.id}/retry`),
        key.send('DELETE', `/files/${batch.input_file_id}`),
        key.send('POST', '/batches', input),
        manager('POST', `keys/${key.keyId}/batches`, input),
      ];
      expect((await Promise.all(changes)).map(({ status }) => status)).toEqual([404, 404, 404, 404, 404]);
    }
    expect((await rotated.job((await made.run()).id)).status).toBe('succeeded');
  });

  test('does not follow someone who has moved out', async () => {
    const { user, batch, keptByOldManager } = await movedUser('Hello');
    expect((await keptByOldManager.send('GET', `/jobs/${(await user.run()).id}`)).status).toBe(404);
    expect((await keptByOldManager.run()).status).toBe('succeeded');
    expect((await otherManager('POST', `batches/${batch.id}/retry`)).status).toBe(404);
  });

  test("does not let a run, a batch or an estimate continue a response that the manager's key may not read", async () => {
    const user = await stack.caller({ department: 'own' });
    const { id } = await user.post('/responses', { model: MODEL, input: 'Diagnosis', max_output_tokens: 20 });
    const [made, rotated] = [
      holderOf((await manager('POST', 'keys', { user: user.user })).body),
      holderOf((await manager('POST', 'keys', { user: user.user })).body),
    ];
    await stack.admin.post(`/keys/${rotated.keyId}/rotate`, { overlap_seconds: 600 });
    const [endpoint, body] = ['/v1/responses', { model: MODEL, previous_response_id: id, max_output_tokens: 20 }];
    const steps = { go: { wait: {} }, next: { endpoint, call: body, after: 'go' } };
    const begunBefore = await runOf(made, { steps });

    await stack.admin.put('/departments/own', { managers_read_content: false });
    const refusalsOf = async (key: Caller) => {
      const file = { input_file_id: (await key.upload(JSON.stringify({ custom_id: 'a', body }))).id, endpoint };
      const batch = await key.batchEnded((await key.post('/batches', { ...file, completion_window: '24h' })).id);
      return [
        (await key.send('POST', '/responses', body)).body.error?.code,
        (await key.send('POST', '/explain', { endpoint, body })).body.error?.code,
        (await key.post('/batches/estimate', file)).errors?.data[0].code,
        batch.errors?.data[0].code,
        (await runOf(key, { steps: { next: { endpoint, call: body } } })).error?.code,
      ];
    };
    try {
      const refusal = 'previous_response_not_found';
      for (const key of [made, rotated]) expect(await refusalsOf(key)).toEqual(Array(5).fill(refusal));
      await made.post(`/runs/${begunBefore.id}/steps/go/input`, { value: true });
      await runWhen(made, begunBefore.id, { error: { code: refusal } });
      expect(await refusalsOf(user)).toEqual(Array(5).fill(undefined));
    } finally {
      await stack.admin.put('/departments/own', { managers_read_content: true });
    }
  });

  test('bounds an erasure, and what a department does not keep', async () => {
    const { user, statusesFor } = await movedUser('Privileged');
    await user.run(chat('Commercial'));
    await user.upload(batchFile(1, () => chat('Commercial')));
    expect((await manager('POST', `users/${user.user}/erasure`)).status).toBe(202);
    await stack.admin.put('/departments/own', { retention: { erase_on_delivery: true } });
    expect(await statusesFor(user)).toEqual([200, 200, 200, 200]);
    await eventually(
      async () => expect((await manager('GET', `users/${user.user}/erasure`)).body.finished_at).not.toBeNull(),
      40_000,
    );
    await stack.admin.put('/departments/own', { retention: {} });
    expect([await tablesWith(stack, 'Commercial'), await statusesFor(user)]).toEqual([[], [200, 200, 200, 200]]);
  });

  test.each(['admins+staff', 'finance+staff', 'leads+second'])(
    'does not cover %s in their department',
    async (name) => {
      const user = `${name}@example.com`;
      const theirs = await consoleSession(stack.url, name);
      const key = await stack.admin.post('/keys', { user });
      const changes = [
        manager('PUT', `users/${user}`, { department: 'own', disabled: true }),
        manager('POST', `users/${user}/erasure`),
        manager('POST', 'keys', { user }),
        manager('POST', `keys/${key.id}/rotate`),
        manager('DELETE', `keys/${key.id}`),
      ];
      expect((await Promise.all(changes)).map(({ status }) => status)).toEqual([403, 403, 403, 403, 403]);
      expect((await theirs('GET', 'session')).status).toBe(200);
    },
  );

  test('cannot lock out an admin who has yet to sign in', async () => {
    const user = 'admins+staff+late@example.com';
    await stack.admin.put(`/users/${user}`, { department: 'own' });
    expect((await manager('PUT', `users/${user}`, { department: 'own', disabled: true })).status).toBe(200);
    expect((await signInAs(stack.url, 'admins+staff+late')).refused).toBeNull();
  });

  test("lets them undo their own disabling of a user, and not an admin's", async () => {
    const { user } = await stack.caller({ department: 'own' });
    const statusOf = async (disabled) =>
      (await manager('PUT', `users/${user}`, { department: 'own', disabled })).status;
    expect([await statusOf(true), await statusOf(false)]).toEqual([200, 200]);
    await stack.admin.put(`/users/${user}`, { department: 'own', disabled: true });
    expect([await statusOf(true), await statusOf(false)]).toEqual([200, 403]);
    expect((await stack.admin.put(`/users/${user}`, { department: 'own', disabled: false })).disabled).toBe(false);
  });
});

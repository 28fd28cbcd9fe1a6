import { describe, expect, test } from '@jest/globals';
import pg from 'pg';
import { chat } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { newPerson } from '../../support/people.js';
import { stalledGet } from '../../support/slow-clients.js';
import { ADMIN_KEY } from '../../support/stack.js';
import { useStack } from '../../support/use-stack.js';

describe('Reads', () => {
  const stack = useStack('embedded');

  test('nothing that a program calls waits behind slow searches of the audit log', async () => {
    const caller = await stack.caller();
    const people = [];
    for (const name of ['one', 'two', 'three'])
      people.push(await newPerson(stack, `${name}@example.com`, 'office', 'admin'));
    const blocker = new pg.Client(stack.databaseUrl);
    await blocker.connect();
    await blocker.query('BEGIN; LOCK TABLE audit_log');
    const searches = people.flatMap((person) => times(4, () => person.send('GET', '/audit-log?search=nothing')));
    try {
      const waiting = "SELECT FROM pg_locks WHERE relation = 'audit_log'::regclass AND NOT granted";
      await eventually(async () => expect(await stack.sql(waiting)).toHaveLength(4));
      const answers = await Promise.all([
        caller.send('GET', `/jobs/${await caller.submit()}?wait=30`),
        caller.send('GET', '/jobs'),
        caller.send('POST', '/audio/speech', { model: 'hexgrad/kokoro-82m', input: 'Hello', voice: 'af_bella' }),
        people[0].send('GET', '/session'),
        stack.admin.send('GET', '/users'),
      ]);
      expect(answers.map(({ status }) => status)).toEqual(times(5, () => 200));
    } finally {
      await blocker.end();
    }
    expect((await Promise.all(searches)).map(({ status }) => status)).toEqual(times(12, () => 200));
  });

  test('exports that nobody reads do not hold up other reports', async () => {
    const caller = await stack.caller();
    // The export is more than the system's buffers take.
    const metadata = Object.fromEntries(times(16, (at) => [`tag${at}`, '語'.repeat(200)]));
    const submit = () => caller.submit(chat('Hello', { metadata }), { run_at: Date.now() / 1000 + 86_400 });
    for (let turn = 0; turn < 10; turn++) await Promise.all(times(100, submit));
    const path = `/admin/v1/jobs/export?key=${caller.keyId}`;
    const readers = await Promise.all(times(2, () => stalledGet(stack.url, path, ADMIN_KEY)));
    const { status } = await stack.admin.send('GET', '/jobs?limit=1');
    for (const { close } of readers) close();
    expect([...readers.map((reader) => reader.status), status]).toEqual([200, 200, 200]);
  });

  test('a page of large items ends early, and the next goes on from it', async () => {
    const caller = await stack.caller();
    const names = times(45, (at) => `long-${100 + at}`);
    for (const name of names) await stack.admin.put(`/templates/${name}`, { body: chat('x'.repeat(250_000)) });
    const pages = [await caller.get('/templates?limit=1000')];
    while (pages.at(-1).has_more) pages.push(await caller.get(`/templates?limit=1000&after=${pages.at(-1).last_id}`));
    expect(pages.map(({ data }) => data.length)).toEqual([20, 20, 5]);
    expect(pages.flatMap(({ data }) => data.map(({ id }) => id))).toEqual(names);
  });

  test('a page of small items is as long as was asked for, in a search too', async () => {
    const caller = await stack.caller();
    const ids = (
      await Promise.all(times(230, () => caller.submit(chat(), { run_at: Date.now() / 1000 + 86_400 })))
    ).sort();
    const pages = [
      await caller.get('/jobs?limit=229'),
      await stack.admin.get(`/jobs?limit=229&key=${caller.keyId}&sort=cost`),
    ];
    for (const { data, has_more: hasMore } of pages)
      expect([data.map(({ id }) => id), hasMore]).toEqual([ids.slice(1).reverse(), true]);
  });
});

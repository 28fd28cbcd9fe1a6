import Anthropic from '@anthropic-ai/sdk';
import { expect, test } from '@jest/globals';
import { hash, randomBytes } from 'node:crypto';
import { batchLine, type Caller, chat } from '../../support/client.js';
import { documentForm, pdfOf, PNG, strangersTo, uploadDocument } from '../../support/inputs/documents.js';
import { times } from '../../support/eventually.js';
import { useStack } from '../../support/use-stack.js';

const stack = useStack('embedded', {
  config: 'routes: { masked: { models: [openai/gpt-4o-mini], redact: { emails: mask } } }',
});

const download = async (caller: Caller, id: string) =>
  Buffer.from(await (await caller.fetch('GET', `/files/${id}/content`)).arrayBuffer());

test.each([
  ['a PDF', pdfOf(7, { padding: randomBytes(700_000) }), 'application/pdf', 7],
  ['a locked PDF', pdfOf(2, { isLocked: true }), 'application/pdf', null],
  ['a broken PDF', Buffer.from('%PDF-1.7\nand no more'), 'application/pdf', null],
  ['a picture', PNG, 'image/png', null],
  ['a text', Buffer.from('Write to ann@example.com\r\n\n  ünd so on'), 'text/plain', null],
  ['something else', Buffer.from('PK\x03\x04\0\0'), null, null],
])('%s is known by its bytes, and kept as it was sent', async (_name, bytes, mimeType, pages) => {
  const caller = await stack.caller();
  const file = await caller.openai.files.create({ file: new File([bytes], 'wrong.csv'), purpose: 'user_data' });
  expect(file).toMatchObject({ bytes: bytes.length, mime_type: mimeType, pages, sha256: hash('sha256', bytes) });
  expect((await download(caller, file.id)).equals(bytes)).toBe(true);
});

test('a document that looks like a batch file is never masked', async () => {
  const caller = await stack.caller();
  const line = batchLine(1, chat('ann@example.com', { model: 'masked' }));
  const late = await caller.send('POST', '/files', documentForm(line));
  expect([late.status, late.body.error.message]).toEqual([400, expect.stringContaining('before the file')]);
  const early = await caller.openai.files.create({ purpose: 'vision', file: new File([line], 'a.jsonl') });
  expect(String(await download(caller, early.id))).toBe(line);

  const headers = { 'anthropic-version': '2023-06-01' };
  const batch = await caller.ok('POST', '/files', documentForm(line, 'a.jsonl', 'batch'), { headers });
  expect(String(await download(caller, batch.id))).toContain('[EMAIL]');
});

test('the same bytes under the same name are one file, whose life begins again', async () => {
  const [caller, bytes] = [await stack.caller(), pdfOf(3)];
  const ids = await Promise.all(times(4, async () => (await uploadDocument(caller, bytes, 'a.pdf')).id));
  const [id] = ids;
  expect(ids).toEqual([id, id, id, id]);
  const ageing = "created_at = now() - interval '29 days', expires_at = now() + interval '1 day'";
  await stack.sql(`UPDATE files SET ${ageing} WHERE id = $1`, [id]);
  const again = await uploadDocument(caller, bytes, 'a.pdf');
  expect([again.id, again.expires_at - again.created_at]).toEqual([id, 30 * 86_400]);
  expect(again.created_at).toBeGreaterThan(Date.now() / 1000 - 60);

  const renamed = await uploadDocument(caller, bytes, 'b.pdf');
  await uploadDocument(caller, pdfOf(4), 'a.pdf');
  const found = await caller.get(`/files?sha256=${again.sha256.toUpperCase()}`);
  expect(found.data.map((file) => file.id)).toEqual([renamed.id, id]);
  expect((await caller.send('GET', '/files?sha256=abc')).body.error.param).toBe('sha256');

  await caller.ok('DELETE', `/files/${id}`);
  expect((await uploadDocument(caller, bytes, 'a.pdf')).id).not.toBe(id);
});

test("a colleague's file is neither found nor reused, and nor is one beyond a key's reach", async () => {
  const caller = await stack.caller();
  const { id, sha256 } = await uploadDocument(caller, 'Private');
  for (const other of await strangersTo(stack, caller)) {
    expect((await other.get(`/files?sha256=${sha256}`)).data).toEqual([]);
    expect((await uploadDocument(other, 'Private')).id).not.toBe(id);
  }
});

test("Anthropic's client uploads, lists, describes, downloads and deletes", async () => {
  const { files, beta } = new Anthropic({ baseURL: stack.url, apiKey: (await stack.caller()).key });
  const bytes = pdfOf(2);
  const first = await files.upload({ file: new File([bytes], 'a.pdf'), expires_in_seconds: 3600 });
  expect(first).toMatchObject({ type: 'file', filename: 'a.pdf', mime_type: 'application/pdf', pages: 2 });
  expect([first.size_bytes, Date.parse(first.expires_at) - Date.parse(first.created_at)]).toEqual([bytes.length, 36e5]);
  const ids = [first.id];
  for (const name of ['b', 'c']) ids.unshift((await beta.files.upload({ file: new File([name], name) })).id);

  const listed = async (query) => (await Array.fromAsync(files.list(query))).map(({ id }) => id);
  expect(await listed({ limit: 2 })).toEqual(ids);
  expect(await listed({ ids: [ids[0], first.id] })).toEqual([ids[0], first.id]);
  expect(await listed({ before_id: first.id })).toEqual(ids.slice(0, 2));
  expect(await files.retrieveMetadata(first.id)).toEqual(first);
  expect(Buffer.from(await (await files.download(first.id)).arrayBuffer())).toEqual(bytes);
  expect(await files.delete(first.id)).toEqual({ id: first.id, type: 'file_deleted' });
  await expect(files.retrieveMetadata(first.id)).rejects.toMatchObject({
    status: 404,
    error: { type: 'error', error: { type: 'not_found_error' } },
  });
});

test("without reuse, deleting one upload leaves another's of the same bytes", async () => {
  const caller = await stack.caller();
  const upload = () => uploadDocument(caller, 'Terms', 'terms.txt', 'user_data', false);
  const [one, other] = [await upload(), await upload()];
  await caller.ok('DELETE', `/files/${one.id}`);
  expect(await caller.get(`/files/${other.id}/content`)).toBe('Terms');
});

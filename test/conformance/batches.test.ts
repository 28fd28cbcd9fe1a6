import { expect, test } from '@jest/globals';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { createReadStream, readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { parseLines } from '../support/client.js';
import { conformancePath, describeNeeding } from '../support/needs.js';
import { useStack } from '../support/use-stack.js';

/** Parses one schema of OpenAI's description, and those that it refers to. The whole file would take many seconds. */
function schemaOf(name: string) {
  const description = readFileSync(conformancePath('openai-openapi.yaml'), 'utf8');
  const text = new RegExp(`\\n    ${name}:\\n(?:(?: {5}.*)?\\n)+`).exec(description)[0];
  return JSON.parse(JSON.stringify(parse(text)[name]), (key, value) => {
    return key === 'nullable' ? undefined : value?.$ref ? schemaOf(value.$ref.split('/').at(-1)) : value;
  });
}

/** The real service sends null for what is unset, although its description does not say so. */
function expectToFit(name: string, object: unknown) {
  const validate = new Ajv2020({ strict: false, validateFormats: false }).compile(schemaOf(name));
  validate(JSON.parse(JSON.stringify(object, (_key, value) => value ?? undefined)));
  expect(validate.errors).toBeNull();
}

describeNeeding(['conformance'], "Other people's batch files", () => {
  const stack = useStack('embedded');

  test.each(['azure-crlf.jsonl', 'blank-last-line.jsonl'])(
    'the official client runs %s from upload to download',
    async (name) => {
      await stack.admin.put('/routes/gpt-4o-batch', { models: ['openai/gpt-4o'] });
      const caller = await stack.caller({ limitUsd: '10' });
      const { files, batches } = caller.openai;
      const path = conformancePath(`batches/${name}`);
      const file = await files.create({ file: createReadStream(path), purpose: 'batch' });
      const created = await batches.create({
        input_file_id: file.id,
        endpoint: '/v1/chat/completions',
        completion_window: '24h',
      });
      const batch = await caller.batchEnded(created.id);
      const output = parseLines(await (await files.content(batch.output_file_id)).text());
      const input = parseLines(readFileSync(path, 'utf8').replaceAll('\r', ''));
      expect(output.map((line) => [line.custom_id, line.response.status_code])).toEqual(
        input.map((line) => [line.custom_id, 200]),
      );

      const failed = await caller.batchEnded(await caller.startBatch('nonsense'));
      for (const one of [created, batch, failed]) expectToFit('Batch', one);
      expectToFit('ListBatchesResponse', await caller.get('/batches'));
      expectToFit('ListFilesResponse', await caller.get('/files'));
      expectToFit('DeleteFileResponse', await files.delete(file.id));
      expect(() => expectToFit('Batch', { ...batch, created_at: 'today' })).toThrow();
    },
  );
});

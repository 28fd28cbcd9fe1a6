import { expect, test } from '@jest/globals';
import { batchFile } from '../../support/client.js';
import { describeNeeding } from '../../support/needs.js';
import { toolPath } from '../../support/tools.js';
import { useHomes } from '../support/home.js';
import { documented } from '../../support/manual.js';
import { useWays, type Way } from '../support/ways.js';

describeNeeding(['python', 'isolation', 'conformance'], "Python's openai", () => {
  const { stack, direct, sluice } = useWays();
  const newHome = useHomes();

  /** Runs the manual's example and then `script`, which has its `client`, and returns the lines that `script` printed. */
  async function python(way: Way, script: string, faults = [], home = newHome()) {
    way.simulator.faults.add({ kind: 'say', text: 'Good day.' }, ...faults);
    const path = home.write('example.py', documented('Python', 'python', way.origin) + script);
    const output = await home.output(toolPath('conda/bin/python'), ['-I', path], { SLUICE_API_KEY: way.key });
    const [greeting, ...lines] = output.trimEnd().split('\n');
    expect(greeting).toBe('Good day.');
    return lines;
  }

  test('streams a chat and a response that begin after keep-alives, and embeds, as it does directly', async () => {
    const script = `
client = client.with_options(timeout=3, max_retries=0)  # Only keep-alives can bridge a longer silence.
with client.chat.completions.stream(model="gpt-4o-mini", messages=[{"role": "user", "content": "Hi"}]) as stream:
    print(stream.get_final_completion().choices[0].message.content)
with client.responses.stream(model="gpt-5.5", input="Hi") as stream:
    print("".join(event.delta for event in stream if event.type == "response.output_text.delta"))
    print(stream.get_final_response().output_text)
for row in client.embeddings.create(model="openai/text-embedding-3-small", input=["a", "b"], dimensions=4).data:
    print(row.embedding)
`;
    const faults = ['A slow chat.', 'A slow response.'].map((text) => ({ kind: 'say', text, ms: 4500 }));
    const [directly, through] = await Promise.all([python(direct, script, faults), python(sluice, script, faults)]);
    const vector = expect.stringMatching(/^\[([^,]+, ){3}[^,]+\]$/);
    expect(directly).toEqual(['A slow chat.', 'A slow response.', 'A slow response.', vector, vector]);
    expect(through).toEqual(directly);
  });

  test('runs a batch', async () => {
    const home = newHome();
    home.write('input.jsonl', batchFile(3));
    const script = `
import json, time
file = client.files.create(file=open("input.jsonl", "rb"), purpose="batch")
batch = client.batches.create(input_file_id=file.id, endpoint="/v1/chat/completions", completion_window="24h")
while batch.status in ("validating", "in_progress", "finalizing"):
    time.sleep(0.1)
    batch = client.batches.retrieve(batch.id)
for line in map(json.loads, client.files.content(batch.output_file_id).iter_lines()):
    print(line["custom_id"], line["response"]["body"]["choices"][0]["message"]["content"])
`;
    const lines = await python(sluice, script, [{ kind: 'say', text: 'Done.', times: 3 }], home);
    expect(lines.sort()).toEqual(['q0 Done.', 'q1 Done.', 'q2 Done.']);
  });

  test("raises errors with the upstream's code, or Sluice's own", async () => {
    const script = `
import openai
for key in (client.api_key, "${(await stack.caller({ limitUsd: '0' })).key}"):
    try:
        client.with_options(api_key=key).responses.create(model="gpt-5.5", input="Hi")
    except openai.APIStatusError as error:
        print(error.status_code, error.code)
`;
    expect(await python(sluice, script, [{ kind: 'status', errorType: 'context_length_exceeded' }])).toEqual([
      '400 context_length_exceeded',
      '402 budget_exceeded',
    ]);
  });
});

import { beforeAll, describe, expect, test } from '@jest/globals';
import { batchFile, chat, MODEL } from '../../support/client.js';
import { formWith, newPerson } from '../../support/people.js';
import { runOf, say } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';

const MARKER = 'Diagnosis';

describe('Someone who may not read content', () => {
  const stack = useStack('embedded', { env: { SLUICE_MAX_ATTEMPTS: '3' } });
  const people = {};
  let caller, document;
  beforeAll(async () => {
    people['manager'] = await newPerson(stack, 'head@example.com', 'clinic', 'manager');
    people['finance'] = await newPerson(stack, 'audit@example.com', 'office', 'finance');
    await stack.admin.put('/departments/clinic', { managers_read_content: false });
    caller = await stack.caller({ department: 'clinic', limitUsd: '5' });
    document = await (await fetch(`${stack.url}/openapi.json`)).json();
  });

  /** Work of each kind, with the marker in its prompts, results, errors and file names. Gives each path parameter's values. */
  async function markedWork(): Promise<Record<string, string[]>> {
    const quoting = { kind: 'status', message: MARKER, metadata: { flagged_input: MARKER } } as const;
    stack.simulator.faults.add({ ...quoting, status: 400, match: 'refused', times: 1000 });
    const [good, refused] = [chat(MARKER), chat(`${MARKER} refused`)];
    const jobs = [await caller.run(good), await caller.run(refused)];
    stack.simulator.faults.add({ ...quoting, status: 502, match: 'dead', times: 3 });
    const dead = await caller.jobOf(await caller.complete(chat(`${MARKER} dead`)));
    await stack.sql("UPDATE attempts SET charge = 'unconfirmed' WHERE job_id = $1", [jobs[1].id]);

    const key = `/keys/${caller.keyId}`;
    const sheet = await stack.admin.post(`${key}/sheets`, formWith(`text\n${MARKER}\nrefused\n`, `${MARKER}.csv`));
    const files = [
      await caller.upload(
        batchFile(2, (index) => [good, refused][index]),
        `${MARKER}.jsonl`,
      ),
      await caller.upload(batchFile(1, () => ({ ...good, model: MARKER }))),
      await stack.admin.post(`${key}/sheets/${sheet.id}/requests`, {
        model: MODEL,
        prompt: '{{text}}',
        max_tokens: 100,
      }),
    ];
    const batches = [];
    for (const { id } of files) {
      const batch = await stack.admin.post(`${key}/batches`, { input_file_id: id, endpoint: '/v1/chat/completions' });
      batches.push(await caller.batchEnded(batch.id));
    }
    const steps = { first: say(MARKER), second: say(`${MARKER} refused`, { after: 'first' }) };
    const run = await runOf(caller, { steps }, { input: MARKER });
    return {
      'jobs/{id}': [...jobs, dead].map(({ id }) => id),
      'requests/{id}': [dead.id, (await caller.complete({ ...good, model: MARKER })).headers.get('x-request-id')],
      'dead-letters/{id}': [dead.id],
      'charges/{id}': [`${jobs[1].id}.1`],
      'batches/{id}': batches.map(({ id }) => id),
      'runs/{id}': [run.id],
      'steps/{name}': ['first'],
      'sheets/{file}': [sheet.id],
      'keys/{id}': [caller.keyId],
      'users/{slug}': [caller.user],
      'departments/{slug}': ['clinic'],
    };
  }

  function filledIn(pattern: string, values: Record<string, string[]>): string[] {
    const [place, parameter] = /[\w-]+\/(\{\w+\})/.exec(pattern) ?? [];
    if (!place) return [pattern];
    return (values[place] ?? ['none']).flatMap((value) => filledIn(pattern.replace(parameter, value), values));
  }

  test.each([
    ['finance', ['charges', 'jobs', 'requests', 'runs']],
    ['manager', ['batches', 'dead-letters', 'jobs', 'requests', 'runs']],
  ])('gets none from any endpoint that is open to %s', async (role, kindsWithContent) => {
    const values = await markedWork();
    const { today } = await stack.admin.get('/session');
    const queries = {
      charges: 'flag=unconfirmed',
      usage: `from=${today}&to=${today}&month=${today.slice(0, 7)}`,
      jobs: `from=${today}`,
    };
    const requests = ['get', 'post'].flatMap((method) =>
      Object.keys(document.paths)
        .filter((pattern) => document.paths[pattern][method]?.['x-roles']?.includes(role))
        // These would take away what the rest look for.
        .filter((pattern) => method === 'get' || !/erasure|sign-out/.test(pattern))
        .flatMap((pattern) => filledIn(pattern.replace('/admin/v1', ''), values))
        .map((path) => ({ method: method.toUpperCase(), path, kind: path.split('/')[1] })),
    );
    const shows = ({ text, headers }) => (text + JSON.stringify([...headers])).includes(MARKER);
    const [faults, shownToAdmin] = [[], new Set()];
    for (const { method, path, kind } of requests) {
      const url = `${path}?${queries[kind] ?? ''}`;
      if (method === 'GET' && shows(await stack.admin.send(method, url))) shownToAdmin.add(kind);
      const answer = await people[role].send(method, url);
      if (shows(answer) || answer.status >= 500) faults.push(`${method} ${path}: ${answer.status} ${answer.text}`);
    }
    expect(faults).toEqual([]);
    expect([...shownToAdmin].sort()).toEqual(kindsWithContent);
  });

  test('sees all else of the work', async () => {
    const labels = { metadata: { ward: 'east' } };
    const { id } = await caller.run(chat(MARKER), labels);
    const run = await runOf(caller, { steps: { first: say(MARKER) } }, labels);
    const batch = await caller.batchEnded(await caller.startBatch(batchFile(1), labels));
    for (const path of [`/jobs/${id}`, `/runs/${run.id}`])
      expect(await people['manager'].get(path)).toEqual(await stack.admin.get(path));
    expect(await people['manager'].get(`/batches/${batch.id}`)).toEqual({ ...batch, filename: null });
  });
});

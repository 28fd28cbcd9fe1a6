import { Caller, chat, nanos, usd } from '../support/client.js';
import { eventually, times } from '../support/eventually.js';
import { Stack } from '../support/stack.js';

const CAP_NANOS = 400_000;
const ITEMS = 6;

const DEFINITION = {
  steps: {
    parts: { for_each: 'input.parts', max_items: ITEMS, call: chat('{{item}}', { max_tokens: 20 }), on_error: 'skip' },
    approval: { after: 'parts', wait: {} },
    rounds: {
      after: 'approval',
      repeat: { until: 'round == 1', max: 2 },
      call: chat('{{input.rounds[round]}}', { max_tokens: 20 }),
    },
  },
  output: "steps.parts.map(part, part == null ? '' : part.text) + [steps.approval, steps.rounds.text]",
};

/** Runs with a fan-out, a wait and a repeat. Each has a cap that holds only two calls at once. */
export class Workflows {
  private readonly runs = new Map<string, { parts: string[]; rounds: string[] }>();

  constructor(
    private readonly stack: Stack,
    private readonly caller: Caller,
    private readonly nextMark: () => string,
    private readonly random: () => number,
  ) {}

  async step() {
    const { caller } = this;
    const surely = (method, path, body?, options?) =>
      eventually(() => caller.ok(method, path, body, { ...options, signal: AbortSignal.timeout(10_000) }), 90_000);
    const input = { parts: times(ITEMS, this.nextMark), rounds: times(2, this.nextMark) };
    const body = { definition: DEFINITION, input, max_cost_usd: usd(CAP_NANOS) };
    const { id } = await surely('POST', '/runs', body, { headers: { 'idempotency-key': input.parts[0] } });
    this.runs.set(id, input);
    const chance = this.random();
    if (chance < 0.1) await surely('POST', `/runs/${id}/cancel`);
    else if (chance < 0.3) await caller.send('POST', `/runs/${id}/pause`).catch(() => undefined);

    for (let run; !(run = await surely('GET', `/runs/${id}?wait=1`)).finished_at;) {
      const tryTo = (path, sent?) => caller.send('POST', `/runs/${id}/${path}`, sent).catch(() => undefined);
      if (run.status === 'paused') await tryTo('resume');
      if (run.status === 'waiting_for_input') await tryTo('steps/approval/input', { value: 'Approved' });
      // Lost calls are charged their whole holds, which can use the cap up.
      if (run.status === 'waiting_for_budget') await tryTo('cancel');
    }
  }

  async check(expect: (isRight: unknown, wrong: string) => void, events: Map<string, Set<string>>) {
    const jobs = Map.groupBy(
      await this.stack.sql(
        `SELECT group_id AS id, substring(request FROM 'mark-\\d+\\.') AS mark,
           (SELECT count(*)::int FROM all_attempts WHERE job_id = jobs.id AND number < (SELECT attempt FROM all_jobs WHERE id = jobs.id) AND error IS NULL) AS needless
         FROM jobs WHERE group_id LIKE 'run%'`,
      ),
      ({ id }) => id,
    );
    let succeeded = 0;
    for (const [id, { parts, rounds }] of this.runs) {
      const run = await this.caller.get(`/runs/${id}`);
      const endings = [...(events.get(id) ?? [])].filter((event) => !event.endsWith('waiting_for_input'));
      expect(
        run.finished_at && endings.length === 1 && endings[0].endsWith(`run.${run.status}`),
        `${id} is ${run.status}, and has the endings [${endings}].`,
      );
      expect(nanos(run.cost_usd) <= CAP_NANOS, `${id} has passed its cap.`);
      const own = jobs.get(id) ?? [];
      expect(
        new Set(own.map(({ mark }) => mark)).size === own.length && own.every(({ needless }) => needless === 0),
        `${id} paid for a step again.`,
      );
      if (run.status !== 'succeeded') continue;
      succeeded++;
      const wanted = [...parts, 'Approved', rounds[1]];
      expect(
        own.length === ITEMS + 2 &&
          wanted.every((mark, at) => run.output[at].includes(mark) || (at < ITEMS && run.output[at] === '')),
        `${id} has a wrong output.`,
      );
    }
    expect(succeeded > 0, 'No run succeeded, so the run says nothing about workflows.');
    return this.runs.size;
  }
}

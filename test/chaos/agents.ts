import { TestService } from '../e2e/workflows/test-service.js';
import { Caller, chat, nanos, usd } from '../support/client.js';
import { eventually, times } from '../support/eventually.js';
import { Stack } from '../support/stack.js';

export const LEAST_AGENTS = 500;
const TEAM = { agents: 12, capNanos: 8_000_000 };
const GREEDY = { agents: 1, capNanos: 1_500_000 };
/** In a tool's description, it makes the simulator use that tool in every turn that offers it. */
const TEMPTING = 'Nobody can resist this tool';

function definitionOf(description: string) {
  const tools = { act: { description, http: { service: 'tools', path: '/act', body: { $expr: 'item' } } } };
  const agent = { call: chat('{{item}}', { max_tokens: 20 }), tools, max_turns: 100 };
  return { steps: { agents: { for_each: 'input', max_items: TEAM.agents, agent, on_error: 'skip' } } };
}

/** Teams of agents that share a cap and use their tool once, and lone ones that use it until their money runs out. */
export class Agents {
  count = 0;
  readonly service = new TestService();
  private readonly runs = new Map<string, { marks: string[]; capNanos: number; isGreedy: boolean; raises: number }>();

  constructor(
    private readonly stack: Stack,
    private readonly caller: Caller,
  ) {}

  async prepare() {
    await this.service.start();
    await this.stack.admin.put('/services/tools', this.service.registration());
    // It has acted by the time that it fails, so only the key can keep it from acting twice.
    this.service.handlers['/act'] = ({ body }, response, count) =>
      count % 10 === 0 ? response.writeHead(503).end() : count % 10 === 5 ? response.destroy() : { done: body };
    this.stack.simulator.faults.add({ kind: 'call_tool', tool: 'act', match: TEMPTING, times: Infinity });
  }

  async step(isGreedy: boolean) {
    const surely = (method, path, body?, options?) =>
      eventually(() => this.caller.ok(method, path, body, { ...options, signal: AbortSignal.timeout(10_000) }), 90_000);
    const { agents, capNanos } = isGreedy ? GREEDY : TEAM;
    const own = { marks: times(agents, () => `agent-${++this.count}.`), capNanos, isGreedy, raises: 0 };
    const body = {
      definition: definitionOf(isGreedy ? TEMPTING : 'Acts'),
      input: own.marks,
      max_cost_usd: usd(capNanos),
    };
    const { id } = await surely('POST', '/runs', body, { headers: { 'idempotency-key': own.marks[0] } });
    this.runs.set(id, own);
    for (let run; !(run = await surely('GET', `/runs/${id}?wait=1`)).finished_at;) {
      if (run.status !== 'waiting_for_budget') continue;
      // A call that was lost is charged its whole hold, which can be what was kept for the last turn.
      const cap = { max_cost_usd: usd(capNanos + ++own.raises * 500_000) };
      own.capNanos = nanos(cap.max_cost_usd);
      await this.caller.send('PATCH', `/runs/${id}`, cap).catch(() => undefined);
    }
  }

  async check(expect: (isRight: unknown, wrong: string) => void, events: Map<string, Set<string>>) {
    const jobs = Map.groupBy(
      await this.stack.sql(
        `SELECT j.group_id AS id, substring(request FROM 'agent-\\d+\\.') AS mark, j.status, count(*) FILTER (WHERE a.error IS NULL AND a.job_id IS NOT NULL)::int AS answers,
           count(a.error)::int AS failures
         FROM jobs JOIN all_jobs j USING (id) LEFT JOIN all_attempts a ON a.job_id = j.id WHERE j.group_id = ANY($1) GROUP BY j.id, 1, 2, 3`,
        [[...this.runs.keys()]],
      ),
      ({ mark }) => mark,
    );
    const requests = Map.groupBy(this.service.requests, ({ body }) => JSON.parse(body));
    const figures = { agents: 0, agentsOutOfMoney: 0, agentCapsRaised: 0, toolCallsRepeated: 0 };
    for (const [id, { marks, capNanos, isGreedy, raises }] of this.runs) {
      const run = await this.caller.get(`/runs/${id}`);
      const endings = [...(events.get(id) ?? [])];
      expect(
        run.status === 'succeeded' && endings.length === 1,
        `${id} is ${run.status}, and has the endings [${endings}].`,
      );
      expect(nanos(run.cost_usd) <= capNanos, `${id} has passed its cap.`);
      const hadFailures = marks.some((mark) => jobs.get(mark)?.some(({ failures }) => failures > 0));
      expect(raises === 0 || hadFailures, `${id} had no money for an answer, although none of its calls failed.`);
      figures.agentCapsRaised += Number(raises > 0);
      for (const [at, mark] of marks.entries()) {
        const [value, turns, sent] = [run.output?.[at], jobs.get(mark) ?? [], requests.get(mark) ?? []];
        const keys = new Set(sent.map(({ key }) => key)).size;
        expect(
          turns.every(({ answers }) => answers <= 1),
          `A turn of ${mark} was paid for again.`,
        );
        expect(keys === turns.length - 1, `${mark} took ${turns.length} turns, but its tool calls had ${keys} keys.`);
        figures.agents++;
        figures.toolCallsRepeated += sent.length - keys;
        if (!value && turns.some(({ status }) => status !== 'succeeded')) continue;
        expect(
          value?.text && value.turns === turns.length,
          `${mark} has no answer, or other turns than it has paid for.`,
        );
        const isRight = isGreedy ? value?.ended_by === 'cap' : value?.text.includes(mark);
        expect(isRight, `${mark} has a wrong answer: ${JSON.stringify(value)}`);
        figures.agentsOutOfMoney += Number(isGreedy);
      }
    }
    expect(this.service.badlySigned.length === 0, 'A request to the service had a wrong signature.');
    expect(
      figures.agents >= LEAST_AGENTS && figures.agentsOutOfMoney > 0 && figures.toolCallsRepeated > 0,
      `The run says too little about agents: ${JSON.stringify(figures)}`,
    );
    return figures;
  }
}

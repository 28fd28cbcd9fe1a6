import { Injectable } from '@nestjs/common';
import { Collections } from '@sluice/collections';
import {
  ApiError,
  badRequest,
  type Caller,
  conflict,
  contentErased,
  fault,
  type Lane,
  mergeTags,
  parseTags,
  parseUsd,
  type Reach,
  type RunEstimate,
  type RunInput,
  type RunSummary,
  WORKFLOW_LIMITS,
  type WorkflowDefinition,
} from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { Directory, KeyHolders } from '@sluice/identity';
import { DepartmentBounds, Groups } from '@sluice/jobs';
import { Bus } from '@sluice/runtime/queue';
import { OutputValidation } from '@sluice/prompts/validation';
import { Receivers } from '@sluice/notify/webhooks';
import { Estimates } from '../definitions/estimates.js';
import type { Graph } from '../definitions/graph.js';
import { Graphs } from '../definitions/graphs.js';
import { DefinitionChecks } from '../definitions/definition-checks.js';
import { Workflows } from '../definitions/workflows.js';
import { DEFINITION, INPUT } from '../expressions/questions.js';
import { noReviewer } from '../reviews/open-waits.js';
import { Services } from '../services/services.js';
import { type RunRow, runRow } from '../state/run-row.js';
import { addValues } from '../state/run-values.js';
import { firstStates, statesText } from '../state/step-states.js';
import { RUNS_CHANNEL, wake } from '../state/wakeups.js';
import { RunQueries, runView } from './run-queries.js';

const MAX_OPEN_RUNS = 20_000;

/** What a run takes from its request, beside the body. */
export interface RunOrigin {
  /** The input as it was sent. */
  inputText: string | undefined;
  idempotencyKey?: string;
  requestHash?: string;
  traceparent: string | null;
  tags: string | undefined;
  /** JSON text, for the run's events. */
  metadata?: string | null;
}

/** The new run, or the id of an earlier one with the same Idempotency-Key. */
export type Started = { run: RunSummary } | { earlierId: string };

const ADD = statement(
  'add_run',
  'INSERT INTO runs (id, workflow, pool, lane, rerun_of, first_id, steps) VALUES ($id, $workflow, $pool, $lane, $rerunOf, $firstId, $steps)',
);

/** Accepts runs. What could never run is refused here. */
@Injectable()
export class RunStarts {
  constructor(
    private readonly database: Database,
    private readonly workflows: Workflows,
    private readonly checks: DefinitionChecks,
    private readonly graphs: Graphs,
    private readonly queries: RunQueries,
    private readonly estimates: Estimates,
    private readonly validation: OutputValidation,
    private readonly groups: Groups,
    private readonly receivers: Receivers,
    private readonly services: Services,
    private readonly collections: Collections,
    private readonly directory: Directory,
    private readonly keys: KeyHolders,
    private readonly bounds: DepartmentBounds,
    private readonly bus: Bus,
  ) {}

  async estimate(input: RunInput, caller: Caller, { inputText }: RunOrigin): Promise<RunEstimate> {
    if (inputText !== undefined) assertFits(inputText, 'input');
    return this.estimates.of((await this.resolve(input, caller)).graph, {
      caller,
      reach: await this.keys.reachOfWork(caller),
      lane: input.lane,
      inputText,
    });
  }

  /** A new run is not read back, since an error would make its caller send it again, and pay twice. */
  async start(input: RunInput, caller: Caller, origin: RunOrigin, before?: RunRow): Promise<Started> {
    const { user } = caller;
    const { inputText = 'null' } = origin;
    const earlierId = await this.groups.findEarlier('run', user, origin);
    if (earlierId) return { earlierId };

    const { definition, graph, reference } = await this.resolve(input, caller);
    await this.assertInReach(graph, caller);
    await this.bounds.assertRoomFor(caller);
    assertFits(inputText, 'input');
    const problem =
      definition.input_schema && (await this.validation.problemIn(caller, definition.input_schema, inputText));
    if (problem) throw badRequest('invalid_input', `input does not fit the workflow's schema: ${problem}.`, 'input');
    if (input.webhook_url) await this.receivers.prepareFor(user, input.webhook_url);
    if (
      (await this.database.prisma.group.count({ where: { kind: 'run', userSlug: user, finishedAt: null } })) >=
      MAX_OPEN_RUNS
    )
      throw new ApiError(
        fault(429, 'backlog_full', `You have ${MAX_OPEN_RUNS} unfinished runs, which is the most allowed.`),
        { 'retry-after': '5' },
      );

    const own = {
      workflow: reference ?? null,
      pool: input.priority ?? 'standard',
      lane: input.lane ?? null,
      rerunOf: before?.id ?? null,
      firstId: before?.firstId ?? before?.id ?? null,
      steps: statesText(firstStates(graph)),
    };
    const shared = { ...origin, capNanos: input.max_cost_usd, webhookUrl: input.webhook_url };
    const group = await this.groups.add('run', caller, shared, (transaction, id) => {
      transaction.send(ADD, { id, ...own });
      addValues(transaction, id, [
        [DEFINITION, JSON.stringify(definition)],
        [INPUT, inputText],
      ]);
      wake(transaction, id);
      transaction.afterCommit(() => this.bus.publish(RUNS_CHANNEL, ''));
    });
    if (!group) return this.start(input, caller, origin, before);
    const row = runRow(group, {
      id: group.id,
      ...own,
      state: 'queued',
      openJobs: 0,
      earlyInputs: 0,
      earlyBytes: 0,
      error: null,
    });
    return { run: runView(row, 0n, input.max_cost_usd ?? undefined, undefined) };
  }

  /** What is not given is as before, except that a named workflow is taken at its latest version. */
  async rerun(id: string, given: RunInput, caller: Caller, reach: Reach, origin: RunOrigin): Promise<Started> {
    const [before, { max_cost_usd: capUsd }] = await Promise.all([
      this.queries.row(id, reach),
      this.queries.get(id, reach),
    ]);
    if (!before.finishedAt)
      throw conflict('run_not_finished', `The run is ${before.status}. Rerun it when it has ended.`);
    if (given.workflow && given.definition) throw badRequest('invalid_request', 'Give either workflow or definition.');
    const kept = await this.queries.valuesOf(before, [DEFINITION, INPUT]);
    const workflow = given.workflow ?? (given.definition ? undefined : before.workflow?.split('@')[0]);
    const definition =
      given.definition ??
      (workflow ? undefined : (JSON.parse(kept.get(DEFINITION) ?? 'null') as WorkflowDefinition | null));
    const inputText = origin.inputText ?? kept.get(INPUT);
    if (inputText === undefined || definition === null) throw contentErased("The run's input");

    const input: RunInput = {
      workflow,
      definition,
      max_cost_usd: given.max_cost_usd ?? parseUsd(capUsd),
      webhook_url: given.webhook_url ?? before.webhookUrl,
      priority: given.priority ?? (before.pool as RunInput['priority']),
      lane: given.lane ?? (before.lane as Lane | null),
    };
    const tags = mergeTags(parseTags(before.tags), parseTags(origin.tags));
    return this.start(
      input,
      caller,
      {
        ...origin,
        inputText,
        tags,
        metadata: origin.metadata ?? before.metadata,
        requestHash: `${id} ${origin.requestHash ?? ''}`,
      },
      before,
    );
  }

  /** For the services, reviewers and collections that it names outright. */
  private async assertInReach({ services, reviewers, collections }: Graph, caller: Caller): Promise<void> {
    for (const name of new Set(services)) await this.services.assertUsable(name, caller.department);
    for (const [place, names] of new Map(reviewers.map((wait) => [wait[1].join('\n'), wait])).values()) {
      if ((await this.directory.enabledAmong(names)).length > 0) continue;
      const { code, message } = noReviewer(place, names);
      throw badRequest(code, message, place);
    }
    if (collections.length === 0) return;
    const reach = await this.keys.reachOfWork(caller);
    for (const name of new Set(collections)) await this.collections.find(name, caller, reach);
  }

  private async resolve(
    { workflow, definition: own }: RunInput,
    caller: Caller,
  ): Promise<{ definition: WorkflowDefinition; graph: Graph; reference?: string }> {
    if (own) return { definition: own, graph: await this.checks.check(own, caller, 'definition.') };
    const { id, version, definition } = await this.workflows.get(workflow ?? '', [caller.department]);
    const graph = await this.graphs.ofStored(JSON.stringify(definition), caller);
    return { definition, graph, reference: `${id}@${version}` };
  }
}

export function assertFits(json: string, param: string): void {
  if (Buffer.byteLength(json) <= WORKFLOW_LIMITS.valueBytes) return;
  throw new ApiError(
    fault(413, 'value_too_large', `${param} may have at most ${WORKFLOW_LIMITS.valueBytes / 2 ** 20} MB.`, param),
  );
}

import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { ApiError, SERVICE_LIMITS } from '@sluice/contracts';
import { Database, Grouper, RowSet, statement } from '@sluice/database';
import { checkPayers } from '@sluice/jobs';
import { nextGapMs } from '@sluice/notify/webhooks';
import {
  type Driver,
  Drivers,
  type DueRow,
  finishesWithin,
  type Lease,
  leasedTable,
  type Next,
  SecretBox,
} from '@sluice/runtime';
import { endSpan, SpanKind, startSpan, traceparentOf } from '@sluice/telemetry';
import type { ServiceRequest } from './requests.js';
import { type EndedCall, errorText, RUN_ENDED, SERVICE_CALLS_CHANNEL, ServiceCalls } from './service-calls.js';
import { type CallError, ServiceClient, type Tried } from './service-client.js';
import { type OpenService, Services } from './services.js';

/** In all, to one service, and to one service for a department and for a user. */
const AT_ONCE = [1024, 64, 32, 16] as const;
const STOP_GRACE_MS = 2000;
const GIVE_UP_AFTER_MS = 3_600_000;
const NOT_SENDABLE: CallError = {
  code: 'internal_error',
  message: 'Sluice failed again and again to send the request, or to store its answer.',
};

interface Call extends Lease {
  runId: string;
  request: string;
  key: string;
  failures: number;
  /** Null if the run is gone. */
  run: [department: string, user: string, keyId: string, outcome: string | null, traceparent: string | null] | null;
}

const IS_UNPAUSED = '(SELECT paused FROM groups WHERE id = t.run_id) IS NOT TRUE';

const CALLS = leasedTable<Call>({
  table: 'service_calls',
  due: { at: 'next_at', where: IS_UNPAUSED, order: 'next_at' },
  columns: `run_id AS "runId", request, idempotency_key AS key, failures,
     (SELECT ARRAY[department, user_slug, key_id, outcome, traceparent] FROM groups WHERE id = t.run_id) AS run`,
  isFlushed: false,
});

/** It steps along the index from owner to owner, so one with thousands of due calls hides nobody. */
const LIST_DUE = statement<DueRow>(
  'list_due_service_calls_by_owner',
  `WITH RECURSIVE owners(owner) AS (
     SELECT ''::text
     UNION ALL
     SELECT next.* FROM owners CROSS JOIN LATERAL (
       SELECT owner FROM service_calls WHERE owner > owners.owner AND next_at IS NOT NULL ORDER BY owner LIMIT 1
     ) next
   ), levels AS (
     SELECT owner, ARRAY[split_part(owner, '/', 1), substring(owner FROM '^[^/]*/[^/]*'), owner] AS names FROM owners WHERE owner <> ''
   )
   SELECT id, 0 AS number, names AS owners, (extract(epoch FROM next_at - now()) * 1000)::float8 AS "inMs"
   FROM levels CROSS JOIN LATERAL (
     SELECT id, next_at FROM service_calls t WHERE owner = levels.owner AND next_at < now() + $aheadMs * interval '1 ms' AND ${IS_UNPAUSED}
     ORDER BY next_at LIMIT ${AT_ONCE[3]}
   ) due WHERE NOT names && $fullOwners::text[] ORDER BY next_at`,
);

/** It has an answer, an error, or the gap before the next try. */
interface Result {
  id: string;
  fence: number;
  answer?: string;
  error?: CallError;
  gapMs?: number;
  status?: number;
}

const RESULTS = new RowSet<Result>({
  id: ['text', 'id'],
  fence: ['int', 'fence'],
  answer: ['text', 'answer'],
  error: ['text', ({ error }): string | undefined => error && errorText(error)],
  gap_ms: ['float8', 'gapMs'],
  status: ['int', 'status'],
});

const RECORD = statement<EndedCall & { isOpen: boolean }>(
  'record_service_calls',
  `UPDATE service_calls c SET answer = r.answer, error = r.error, request = CASE WHEN gap_ms IS NOT NULL THEN request END,
     failures = failures + (r.answer IS NULL)::int, last_status = r.status, tries = 0, fence = c.fence + 1, next_at = now() + gap_ms * interval '1 ms'
   FROM ${RESULTS.as('r')} WHERE c.id = ANY(${RESULTS.array('id')}) AND c.id = r.id AND c.fence = r.fence
   RETURNING run_id AS "runId", step, item, round, gap_ms IS NOT NULL AS "isOpen"`,
);

/** Sends the calls of `http` steps, each at least once and always under the same key. A call occupies no job's slot. */
@Injectable()
export class ServiceDriver implements OnModuleDestroy {
  private readonly client: ServiceClient;
  private driver: Driver | undefined;
  private readonly results = new Grouper<Result, never>(
    (results) => this.store(results),
    ({ answer = '' }) => answer.length,
  );

  constructor(
    private readonly database: Database,
    private readonly services: Services,
    private readonly calls: ServiceCalls,
    private readonly box: SecretBox,
    private readonly drivers: Drivers,
    private readonly settings: Settings,
  ) {
    this.client = new ServiceClient(settings);
  }

  async start(): Promise<void> {
    this.driver = await this.drivers.start({
      name: 'a call to a service',
      table: CALLS,
      list: (fullOwners, aheadMs) => this.database.query(LIST_DUE, { fullOwners, aheadMs }),
      channel: SERVICE_CALLS_CHANNEL,
      gatherMs: 2,
      atOnce: AT_ONCE,
      retryMs: this.settings.retryBaseMs,
      step: (call, signal) => this.step(call, signal),
      limit: { ageMs: GIVE_UP_AFTER_MS, giveUp: (call) => this.record(call, { error: NOT_SENDABLE }) },
    });
  }

  /** A slow service is cut off, and another worker asks it again. */
  async onModuleDestroy(): Promise<void> {
    const stopping = this.driver?.stop() ?? Promise.resolve();
    await finishesWithin(STOP_GRACE_MS, stopping);
    await this.client.close();
    await stopping;
  }

  private async step(call: Call, signal: AbortSignal): Promise<Next> {
    if (call.run?.[3] !== null) return this.record(call, { error: RUN_ENDED });
    const [department, user, keyId, , traceparent] = call.run;
    const payer = { department, user, keyId };
    const refusal = (await checkPayers(this.database, [payer]))(payer);
    if (refusal) return this.record(call, { error: refusal });
    const request = JSON.parse(call.request) as ServiceRequest;
    let service: OpenService;
    try {
      service = await this.services.open(request.service, department);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      // Halfway through a rotation, another worker can read what this one cannot.
      if (error.fault.code === 'secret_unavailable' && this.box.othersHaveMore) return this.settings.retryBaseMs;
      return this.record(call, { error: error.fault });
    }
    const tried = await this.send(call, service, request, traceparent);
    // That this worker is stopping is no failure of the service's.
    if (signal.aborted && tried.mayPass && tried.status === undefined) return 0;
    return this.record(call, { ...this.resultOf(tried, call.failures + 1), status: tried.status });
  }

  /** The span has nothing of the path, the query or a body, since any of them can hold what a user wrote. */
  private async send(call: Call, service: OpenService, request: ServiceRequest, parent: string | null): Promise<Tried> {
    const span = startSpan(`service ${request.service}`, SpanKind.CLIENT, parent, {
      'sluice.run.id': call.runId,
      'sluice.service.try': call.failures + 1,
      'http.request.method': request.method,
      'server.address': new URL(service.base_url).hostname,
    });
    const tried = await this.client.send(service, request, call.key, traceparentOf(span));
    endSpan(span.setAttributes({ 'http.response.status_code': tried.status }), tried.error?.code);
    return tried;
  }

  private resultOf({ answer, error, mayPass, retryAfterMs = 0 }: Tried, tries: number): Partial<Result> {
    if (!error || !mayPass) return { answer, error };
    if (tries >= SERVICE_LIMITS.tries)
      return { error: { ...error, message: `After ${tries} tries: ${error.message}` } };
    // Tries are counted and not time, so that a pause uses up nothing.
    return {
      gapMs: nextGapMs(
        tries,
        0,
        this.settings.retryBaseMs,
        Math.min(retryAfterMs, SERVICE_LIMITS.retryAfterSeconds * 1000),
      ),
    };
  }

  private async record({ id, fence }: Call, result: Partial<Result>): Promise<Next> {
    await this.results.submit({ ...result, id, fence });
    return 'stored';
  }

  private store(results: Result[]): Promise<never[]> {
    return this.database.transaction(async (transaction) => {
      const stored = await transaction.query(RECORD, RESULTS.values(results));
      this.calls.announce(
        transaction,
        stored.filter(({ isOpen }) => !isOpen),
      );
      return [];
    });
  }
}

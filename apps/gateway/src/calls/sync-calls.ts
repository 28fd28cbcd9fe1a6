import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { ApiError, badRequest, contentErased, type Fault, fault, isFinal } from '@sluice/contracts';
import { type FinalEvent, Inbox, isFinalEvent, JobControl, JobQueries } from '@sluice/jobs';
import { DeliveredContent } from '@sluice/retention';
import { Roster } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { OpenCalls } from '../http/requests/capacity.js';
import { HUNG_UP } from '../http/requests/hang-up.js';
import { forgetLargeBody } from '../http/requests/json-body.js';
import { nameJob, passUpstreamHeaders, setHeaders } from './answer-headers.js';
import { warnOfJobFields } from './misplaced-fields.js';
import type { StreamRelay } from './stream-relay.js';
import { type SentCall, Submissions } from './submissions.js';

export interface Answer {
  result: string;
  costUsd: string;
  cached: boolean;
}

/** A call whose job has failed. Sluice has already retried whatever was worth it. */
export class FailedCall extends ApiError {
  constructor(
    fault: Fault,
    readonly lastEvents?: string[],
  ) {
    super(fault, { 'x-should-retry': 'false' });
  }
}

/** How the wait for a job ends. `abandoned` means that the job's outcome can no longer reach its caller. */
type Verdict = FinalEvent | { type: 'overdue' } | { type: 'abandoned'; fault: Fault };

const STOPPING = fault(503, 'gateway_stopped', 'The gateway was stopped before the call had finished.');
export const INTERRUPTED = fault(502, 'stream_interrupted', 'The stream was interrupted, or was not being read.');
const LOST = fault(503, 'database_unavailable', 'The database restarted before the call had begun. Send it again.');
const STILL_RUNNING = fault(504, 'deadline_exceeded', 'The job with this Idempotency-Key has not finished yet.');

/** Runs a call as a job in the realtime pool, while its caller waits. */
@Injectable()
export class SyncCalls {
  private readonly waits = new Roster<{ decide: (verdict: Verdict) => void; answer: Promise<unknown> }>();

  constructor(
    private readonly submissions: Submissions,
    private readonly inbox: Inbox,
    private readonly queries: JobQueries,
    private readonly control: JobControl,
    private readonly openCalls: OpenCalls,
    private readonly delivered: DeliveredContent,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  /** Sets the headers that describe the job, and throws the error of one that did not succeed. */
  async run(reply: FastifyReply, call: SentCall, newJobId: string, stream?: StreamRelay): Promise<Answer> {
    const { department } = reply.request.caller;
    warnOfJobFields(reply, call.body);
    this.openCalls.take(department, 1);
    const { promise: verdict, resolve: decide } = Promise.withResolvers<Verdict>();
    const answer = this.submitAndWait(reply, call, newJobId, stream, verdict, decide);
    const forget = this.waits.add({ decide, answer });
    try {
      return await answer;
    } finally {
      forget();
      this.openCalls.giveBack(department, 1);
    }
  }

  async endAll(): Promise<void> {
    for (const { decide } of this.waits.all) decide({ type: 'abandoned', fault: STOPPING });
    await Promise.allSettled(this.waits.all.map(({ answer }) => answer));
  }

  private async submitAndWait(
    reply: FastifyReply,
    call: SentCall,
    newJobId: string,
    stream: StreamRelay | undefined,
    verdict: Promise<Verdict>,
    decide: (verdict: Verdict) => void,
  ): Promise<Answer> {
    const { request: http, raw: response } = reply;
    const timeoutMs = this.timeoutMsOf(http);
    const onClose = (): void => decide({ type: 'abandoned', fault: HUNG_UP });
    const timer = setTimeout(decide, timeoutMs, { type: 'overdue' });
    nameJob(response.once('close', onClose), newJobId);
    if (response.destroyed) onClose();
    // Watching starts first, since a worker can be quicker than the reply to our own commit.
    let isStored = false;
    let isOnDisk = false;
    let misses = 0;
    let unwatch = this.inbox.watch(newJobId, (event) => {
      isOnDisk ||= event.type !== 'missing';
      if (isFinalEvent(event)) decide(event);
      else if (event.type === 'missing') {
        // The first look may have begun before the row was stored.
        if (isStored && ++misses > 1) decide({ type: 'abandoned', fault: LOST });
      } else if (stream && !(event.type === 'chunks' ? stream.relay(event) : !stream.hasOutput)) {
        decide({ type: 'abandoned', fault: INTERRUPTED });
      }
    });
    try {
      const options = {
        id: newJobId,
        pool: 'realtime',
        budgetPolicy: 'fail',
        timeoutMs,
        replyTo: this.inbox.channel,
      } as const;
      const jobId = await this.submissions.submit(http, call, options);
      isStored = true;
      // In the console, hanging up means Stop.
      const isConsole = Boolean((http as Partial<typeof http>).actor?.csrfToken);
      const canComeBack =
        (call.idempotency?.idempotencyKey ?? http.headers['idempotency-key']) !== undefined && !isConsole;
      isOnDisk ||= canComeBack;
      if (!call.keepsBody) forgetLargeBody(http, call);
      let { department } = http.caller;
      if (jobId !== newJobId) {
        nameJob(response, jobId);
        unwatch();
        unwatch = this.inbox.watch(jobId, (event) => {
          if (isFinalEvent(event)) decide(event);
        });
        const { summary } = await this.queries.get(jobId, http.reach);
        department = summary.department;
        if (isFinal(summary.status)) decide({ type: 'ended' });
      }
      const ending = await verdict;
      unwatch();
      // A caller with an Idempotency-Key can come back for the answer, so its job runs on. So does one that is answered.
      const runsOn = canComeBack || (ending.type === 'abandoned' && stream?.hasEnded);
      if (ending.type === 'abandoned' && !runsOn && (await this.cancel(jobId, ending.fault))) isOnDisk = true;
      // A caller who was told to come back, or was cut off, has had nothing delivered.
      if (ending.type !== 'overdue' && ending.type !== 'abandoned' && (!stream?.hasOutput || stream.isComplete))
        this.delivered.job({ id: jobId, department }, response);
      const answer = await this.conclude(reply, jobId, ending, jobId === newJobId);
      setHeaders(response, { 'x-sluice-cost-usd': answer.costUsd, 'x-sluice-cache': answer.cached ? 'hit' : 'miss' });
      return answer;
    } catch (error) {
      // Until its claim, the job's row may not have reached the disk. Only a job that is sure to be found is named.
      if (!isOnDisk && !(error instanceof FailedCall) && !response.headersSent)
        response.removeHeader('x-sluice-job-id');
      throw error;
    } finally {
      unwatch();
      clearTimeout(timer);
      response.off('close', onClose);
    }
  }

  private async conclude(reply: FastifyReply, jobId: string, verdict: Verdict, isOwnJob: boolean): Promise<Answer> {
    const { request: http, raw: response } = reply;
    if ('envelope' in verdict) passUpstreamHeaders(response, verdict.envelope?.headers);
    if (verdict.type === 'succeeded' && verdict.result !== undefined)
      return { result: verdict.result, costUsd: verdict.costUsd, cached: false };
    if (verdict.type === 'failed') throw new FailedCall(verdict.fault, verdict.envelope?.lastEvents);
    if (verdict.type === 'abandoned') throw new ApiError(verdict.fault);
    if (verdict.type === 'overdue' && isOwnJob) await this.control.expire([jobId]);
    const { summary, result, fault: failure, answerHeaders } = await this.queries.get(jobId, http.reach);
    passUpstreamHeaders(response, answerHeaders);
    if (result !== null) return { result, costUsd: summary.cost_usd, cached: summary.cached };
    if (summary.status === 'succeeded') throw contentErased("The job's result");
    throw failure ? new FailedCall(failure) : new ApiError(STILL_RUNNING, { 'retry-after': '1' });
  }

  /** False if no open job was found. */
  private async cancel(jobId: string, { message }: Fault): Promise<boolean> {
    try {
      return (await this.control.cancel([jobId], message)) > 0;
    } catch (error) {
      this.log.outage('An abandoned job could not be cancelled, and will run on', error);
      return false;
    }
  }

  private timeoutMsOf({ headers }: FastifyRequest): number {
    const asked = headers['x-sluice-timeout-seconds'];
    if (asked === undefined) return this.settings.syncTimeoutMs;
    if (!(Number(asked) > 0)) throw badRequest('invalid_request', 'x-sluice-timeout-seconds must be a number above 0.');
    return Math.min(Number(asked) * 1000, this.settings.syncTimeoutMs);
  }
}

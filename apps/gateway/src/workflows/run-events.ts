import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { ApiError, type RunSummary } from '@sluice/contracts';
import { Log } from '@sluice/telemetry';
import { RunQueries } from '@sluice/workflows';
import type { FastifyReply } from 'fastify';
import { KeptAlive } from '../calls/keep-alive.js';
import { LongPolls } from '../http/answers/long-polls.js';
import { RunAnswers } from './run-answers.js';

/** Its reader then connects again, and so shows that its key still works. */
const STREAM_MS = 15 * 60_000;

/** By topic, what was last said of it. */
type Told = Map<string, string>;

/** Each event is a whole state, so one who connects again, or reads slowly, needs none that they have missed. */
function newsOf(run: RunSummary, told: Told): string {
  const { id, status, steps, waiting, finished_at: finishedAt } = run;
  const event = (topic: string, state: unknown, type: string, data: object): string => {
    const text = JSON.stringify(state);
    if (told.get(topic) === text) return '';
    told.set(topic, text);
    return `event: ${type}\ndata: ${JSON.stringify({ type, ...data })}\n\n`;
  };
  const ofSteps = Object.entries(steps).map(([name, step]) =>
    event(name, step, `step.${step.status}`, { run_id: id, name, step }),
  );
  // A cancelled run has that status before its calls have ended, and its last event must be the last.
  const isEnding = status === 'cancelled' && !finishedAt;
  return ofSteps.join('') + (isEnding ? '' : event('', [status, waiting?.reason], `run.${status}`, { run }));
}

/** Streams a run's progress, until it has ended. */
@Injectable()
export class RunEvents {
  constructor(
    private readonly queries: RunQueries,
    private readonly answers: RunAnswers,
    private readonly polls: LongPolls,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  async stream(reply: FastifyReply, id: string): Promise<void> {
    const { raw, request } = reply;
    const told: Told = new Map();
    let out = undefined as KeptAlive | undefined;
    const tell = (run: RunSummary): KeptAlive => {
      out ??= new KeptAlive(reply.hijack().raw, 'text/event-stream', this.settings.keepAliveMs, () => ': waiting\n\n');
      if (!raw.writableNeedDrain || run.finished_at) out.write(newsOf(run, told));
      return out;
    };
    let isFirst = true;
    const read = async (): Promise<RunSummary> => {
      const run = await this.queries.get(id, request.reach);
      // The answer begins only once it has a place, so that a refusal can still be an error.
      if (!isFirst) tell(run);
      isFirst = false;
      return run;
    };
    try {
      const isOver = ({ finished_at: finishedAt }: RunSummary): boolean => finishedAt !== null;
      tell(
        await this.polls.wait(reply, STREAM_MS, { read, isOver, listen: (wake) => this.answers.listen(id, wake) }),
      ).end('');
    } catch (error) {
      if (!out) throw error;
      if (!(error instanceof ApiError)) this.log.outage("A run's stream was broken off", error);
      raw.destroy();
    } finally {
      out?.stop();
    }
  }
}

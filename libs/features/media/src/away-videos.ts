import { Injectable } from '@nestjs/common';
import {
  asArray,
  asObject,
  type Caller,
  codeOf,
  fault,
  isText,
  MAX_FILE_BYTES,
  type StoredMedium,
  toLabel,
} from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { ADAPTERS } from '@sluice/endpoints';
import { Files } from '@sluice/files';
import { sendAway, type Settlement, Settlements, Transitions } from '@sluice/jobs';
import { type Driver, Drivers, type Lease, leasedTable, type Next } from '@sluice/runtime';
import { type CallFacts, noteFacts, UpstreamClient } from '@sluice/upstream';
import { MediaOutputs } from './media-outputs.js';

/** In all, and for one department, whose downloads can take long. */
const AT_ONCE = [8, 6] as const;
const LEAST_POLL_GAP_MS = 250;
const MAX_POLL_GAP_MS = 15_000;
const RETRY_MS = 2000;
/** A new video may not be found at once. */
const UNKNOWN_FOR_MS = 10 * 60_000;
const GIVE_UP_AFTER_MS = 2 * 86_400_000;
const DOWNLOAD_LIMIT_MS = 3_600_000;
const MAX_OUTPUTS = 10;

interface AwayVideo extends Lease, Caller {
  remoteId: string;
  isWanted: boolean;
}

type Ending = Pick<Settlement, 'verdict'> & Partial<Pick<Settlement, 'costNanos' | 'estimateNanos'>>;

const ADD = statement(
  'add_away_video',
  `INSERT INTO away_videos (job_id, attempt, remote_id, department, user_slug, key_id) VALUES ($jobId, $attempt, $remoteId, $department, $user, $keyId)
   ON CONFLICT DO NOTHING`,
);

const VIDEOS = leasedTable<AwayVideo>({
  table: 'away_videos',
  key: ['job_id', 'attempt'],
  owners: ['department'],
  columns: `remote_id AS "remoteId", department, user_slug AS "user", key_id AS "keyId",
    EXISTS (SELECT FROM open_jobs WHERE id = t.job_id) AS "isWanted"`,
});

const REMOVE = statement('remove_away_video', 'DELETE FROM away_videos WHERE job_id = $jobId AND attempt = $attempt');

function failed(code: string, message: string): Ending {
  return { verdict: { kind: 'failed', failure: { fault: fault(502, code, message), retry: 'never' } } };
}

const NOT_FETCHED = failed('video_lost', 'The video could not be fetched from the upstream within two days.');

/** Follows the videos that the upstream is making. Each has its hold, and occupies no slot. */
@Injectable()
export class AwayVideos {
  private driver: Driver | undefined;

  constructor(
    private readonly database: Database,
    private readonly transitions: Transitions,
    private readonly settlements: Settlements,
    private readonly upstream: UpstreamClient,
    private readonly files: Files,
    private readonly drivers: Drivers,
  ) {}

  async start(): Promise<void> {
    this.driver = await this.drivers.start({
      name: 'a video',
      table: VIDEOS,
      atOnce: AT_ONCE,
      retryMs: RETRY_MS,
      step: (video, signal) => this.poll(video, signal),
      limit: { ageMs: GIVE_UP_AFTER_MS, giveUp: (video) => this.settle(video, {}, NOT_FETCHED) },
    });
  }

  /** `receipt` is the upstream's answer to the submission. Once this is committed, the video outlives every worker. */
  leave(
    { id: jobId, department, user, keyId }: Caller & { id: string },
    attempt: number,
    receipt: string,
  ): Promise<void> {
    const remoteId = toLabel(asObject(JSON.parse(receipt)).id);
    return this.database.withRetries(() =>
      this.database.transaction(async (transaction) => {
        await this.transitions.lock(transaction, [jobId]);
        sendAway(transaction, { jobId, attempt });
        transaction.send(ADD, { jobId, attempt, remoteId, department, user, keyId });
        transaction.afterCommit(() => this.driver?.wake());
      }),
    );
  }

  private async poll(video: AwayVideo, signal: AbortSignal): Promise<Next> {
    const facts: CallFacts = {};
    const ending = await this.endingOf(video, facts, signal).catch(async (error: unknown) => {
      for (const id of facts.mediaIds?.splice(0) ?? []) await this.files.discard({ id });
      if (codeOf(error) === 'UND_ERR_RES_EXCEEDED_MAX_SIZE')
        return failed('upstream_answer_too_large', `The video is larger than ${MAX_FILE_BYTES / 2 ** 30} GB.`);
      // The upstream has stated the cost, which giving up later would lose.
      if (facts.usage && video.ageMs > GIVE_UP_AFTER_MS && !signal.aborted) return NOT_FETCHED;
      throw error;
    });
    if (ending) return this.settle(video, facts, ending);
    return Math.min(Math.max(video.ageMs / 10, LEAST_POLL_GAP_MS), MAX_POLL_GAP_MS);
  }

  /** Settling twice changes nothing, so the row goes last. */
  private async settle({ id: jobId, number: attempt }: AwayVideo, facts: CallFacts, ending: Ending): Promise<Next> {
    await this.settlements.settle({ jobId, attempt, facts, costNanos: facts.usage?.costNanos, ...ending });
    await this.database.query(REMOVE, { jobId, attempt });
    return 'stored';
  }

  private async endingOf(video: AwayVideo, facts: CallFacts, stopping: AbortSignal): Promise<Ending | undefined> {
    const remote = await this.upstream.video(video.remoteId, video.department);
    const { status, usage, error, generation_id: generationId, unsigned_urls: urls } = remote ?? {};
    noteFacts(facts, { id: generationId, usage }, ADAPTERS['/v1/videos']);
    if (status === 'failed' || status === 'cancelled' || status === 'expired') {
      const ending = failed(
        'video_failed',
        isText(error) ? error.slice(0, 2000) : `The upstream says that the video has ${status}.`,
      );
      // An expired one may have been made and paid for. For the others, only the look-up could show a cost.
      if (facts.usage || status === 'expired') return ending;
      return { ...ending, ...(facts.generationId ? { estimateNanos: 0n } : { costNanos: 0n }) };
    }
    if (status !== 'completed') {
      const isLost = video.ageMs > (remote ? GIVE_UP_AFTER_MS : UNKNOWN_FOR_MS);
      return isLost
        ? failed('video_lost', 'The upstream has not finished the video, or no longer knows it.')
        : undefined;
    }
    if (!video.isWanted) return { verdict: { kind: 'charged' } };

    const signal = AbortSignal.any([stopping, AbortSignal.timeout(DOWNLOAD_LIMIT_MS)]);
    const outputs = new MediaOutputs(this.files, video, signal);
    facts.mediaIds = outputs.ids;
    const data: StoredMedium[] = [];
    for (let index = 0; index < Math.min(asArray(urls).length || 1, MAX_OUTPUTS); index++) {
      const content = await this.upstream.videoContent(video.remoteId, index, video.department, signal);
      if (!content && video.ageMs < UNKNOWN_FOR_MS)
        throw new Error("The upstream does not have a finished video's content yet");
      if (!content) return failed('video_lost', 'The upstream made the video, but no longer has it.');
      data.push(await outputs.store(content.bytes(), content.headers.get('content-type') ?? 'video/mp4'));
    }
    const result = JSON.stringify({ upstream_id: video.remoteId, generation_id: generationId, data, usage });
    return { verdict: { kind: 'answered', result } };
  }
}

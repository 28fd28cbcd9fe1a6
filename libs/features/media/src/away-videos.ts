import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Settings } from '@sluice/config';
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
import { type AttemptId, sendAway, type Settlement, Settlements, Transitions } from '@sluice/jobs';
import { AwayDriver } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { type CallFacts, noteFacts, UpstreamClient } from '@sluice/upstream';
import { MediaOutputs } from './media-outputs.js';

const VIDEOS_AT_ONCE = 8;
const LOOK_EVERY_MS = 250;
const MAX_POLL_GAP_MS = 15_000;
const RETRY_MS = 2000;
/** A new video may not be found at once. */
const UNKNOWN_FOR_MS = 10 * 60_000;
const GIVE_UP_AFTER_MS = 2 * 86_400_000;
const DOWNLOAD_LIMIT_MS = 3_600_000;
const MAX_OUTPUTS = 10;

interface AwayVideo extends AttemptId, Caller {
  remoteId: string;
  turn: number;
  ageMs: number;
  isWanted: boolean;
}

type Ending = Pick<Settlement, 'result' | 'failure'>;

const ADD = statement(
  'add_away_video',
  `INSERT INTO away_videos (job_id, attempt, remote_id, department, user_slug, key_id) VALUES ($jobId, $attempt, $remoteId, $department, $user, $keyId)
   ON CONFLICT DO NOTHING`,
);

const TAKE_DUE = statement<AwayVideo>(
  'take_away_videos',
  `UPDATE away_videos v SET turn = turn + 1, next_at = now() + $leaseMs * interval '1 ms' WHERE (job_id, attempt) IN (
     SELECT job_id, attempt FROM away_videos WHERE next_at <= now() ORDER BY next_at LIMIT $count FOR UPDATE SKIP LOCKED
   ) RETURNING job_id AS "jobId", attempt, remote_id AS "remoteId", department, user_slug AS "user", key_id AS "keyId", turn,
     (extract(epoch FROM now() - created_at) * 1000)::float8 AS "ageMs",
     EXISTS (SELECT FROM jobs WHERE id = v.job_id AND finished_at IS NULL) AS "isWanted"`,
);

const PUT_OFF = statement(
  'put_off_away_video',
  `UPDATE away_videos SET next_at = now() + $waitMs * interval '1 ms' WHERE job_id = $jobId AND attempt = $attempt AND turn = $turn`,
);

const REMOVE = statement('remove_away_video', 'DELETE FROM away_videos WHERE job_id = $jobId AND attempt = $attempt');

function failed(code: string, message: string): Ending {
  return { failure: { fault: fault(502, code, message), retry: 'never' } };
}

/** Follows the videos that the upstream is making. Each has its hold, and occupies no slot. */
@Injectable()
export class AwayVideos implements OnModuleDestroy {
  private readonly driver: AwayDriver<AwayVideo>;

  constructor(
    private readonly database: Database,
    private readonly transitions: Transitions,
    private readonly settlements: Settlements,
    private readonly upstream: UpstreamClient,
    private readonly files: Files,
    private readonly log: Log,
    { leaseMs }: Settings,
  ) {
    this.driver = new AwayDriver(
      {
        name: 'a video',
        atOnce: VIDEOS_AT_ONCE,
        leaseMs,
        retryMs: RETRY_MS,
        takeDue: (count): Promise<AwayVideo[]> => database.query(TAKE_DUE, { count, leaseMs }),
        putOff: ({ jobId, attempt, turn }, waitMs): Promise<unknown> =>
          database.query(PUT_OFF, { jobId, attempt, turn, waitMs }),
        advance: (video, stopping): Promise<number> => this.poll(video, stopping),
      },
      log,
    );
  }

  start(): void {
    this.driver.start(LOOK_EVERY_MS);
  }

  onModuleDestroy(): Promise<void> {
    return this.driver.stop();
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
      }),
    );
  }

  private async poll(video: AwayVideo, stopping: AbortSignal): Promise<number> {
    const { jobId, attempt, ageMs } = video;
    const facts: CallFacts = {};
    const ending = await this.endingOf(video, facts, stopping).catch(async (error: unknown) => {
      for (const id of facts.mediaIds?.splice(0) ?? []) await this.files.discard({ id });
      if (codeOf(error) === 'UND_ERR_RES_EXCEEDED_MAX_SIZE')
        return failed('upstream_answer_too_large', `The video is larger than ${MAX_FILE_BYTES / 2 ** 30} GB.`);
      if (ageMs < GIVE_UP_AFTER_MS || stopping.aborted) throw error;
      this.log.outage('Giving up on a video', error);
      return failed('video_lost', 'The video could not be fetched from the upstream within two days.');
    });
    if (!ending) return Math.min(Math.max(ageMs / 10, LOOK_EVERY_MS), MAX_POLL_GAP_MS);

    // Settling twice changes nothing, so the row goes last.
    await this.settlements.settle({ jobId, attempt, facts, costNanos: facts.usage?.costNanos, ...ending });
    await this.database.query(REMOVE, { jobId, attempt });
    return 0;
  }

  private async endingOf(
    video: AwayVideo,
    facts: CallFacts,
    stopping: AbortSignal,
  ): Promise<(Ending & Partial<Settlement>) | undefined> {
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
    if (!video.isWanted) return {};

    const signal = AbortSignal.any([stopping, AbortSignal.timeout(DOWNLOAD_LIMIT_MS)]);
    const outputs = new MediaOutputs(this.files, { ...video, id: video.jobId }, signal);
    facts.mediaIds = outputs.ids;
    const data: StoredMedium[] = [];
    for (let index = 0; index < Math.min(asArray(urls).length || 1, MAX_OUTPUTS); index++) {
      const content = await this.upstream.videoContent(video.remoteId, index, video.department, signal);
      if (!content && video.ageMs < UNKNOWN_FOR_MS)
        throw new Error("The upstream does not have a finished video's content yet");
      if (!content) return failed('video_lost', 'The upstream made the video, but no longer has it.');
      data.push(await outputs.store(content.bytes(), content.headers.get('content-type') ?? 'video/mp4'));
    }
    return { result: JSON.stringify({ generation_id: generationId, data, usage }) };
  }
}

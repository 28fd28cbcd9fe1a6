import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { Bill, type BilledCall } from '../bill.js';
import type { ListedModel } from '../catalogue/model.js';
import { Refusal } from '../faults.js';
import { invalid, parseJson } from '../requests/request.js';
import type { SimulatorSettings } from '../settings.js';
import { VIDEO_TERMS } from './prices.js';
import { inNanos } from './products.js';
import { videoRequestSchema } from './requests.js';
import { videoOf } from './samples.js';
interface Video {
  key: string;
  model: string;
  prompt: string;
  costUsd: number;
  generationId: string;
  dueAtMs: number;
  /** Set if it is to fail. */
  error: string | undefined;
  isBilled: boolean;
}

interface Account {
  bill: Bill;
  settings: SimulatorSettings;
}

/** Videos, which are made after the call that orders them. There is no list of them, and no way to cancel one. */
export class Videos {
  readonly ordered = new Map<string, Video>();

  constructor(private readonly account: Account) {}

  order(
    text: string,
    key: string,
    find: (name: string, product: string) => ListedModel,
    error: string | undefined,
  ): object {
    const request = parseJson(text, videoRequestSchema);
    const { model, prompt, duration, resolution, size, generate_audio: hasAudio } = request;
    const previous = request.previous_job_id === undefined ? undefined : this.find(request.previous_job_id, key);
    // A continuation runs on the earlier video's model, whichever the request names.
    const { id: modelId } = find(previous?.model ?? model, 'video');
    const terms = VIDEO_TERMS[modelId];
    const seconds = duration ?? terms?.supported_durations[0] ?? 0;
    if (!terms?.supported_durations.includes(seconds)) throw invalid(`The model makes no video of ${seconds} seconds`);

    const priceOf = previous ? terms.continuationUsd : terms.costUsd;
    if (!priceOf) throw invalid('The model cannot continue a video');

    const id = randomUUID();
    const costUsd = inNanos(priceOf(seconds, hasAudio, resolution === '1080p' || size === '1920x1080'));
    const dueAtMs = Date.now() + this.account.settings.videoMs;
    this.ordered.set(id, {
      key,
      model: modelId,
      prompt,
      costUsd,
      generationId: `gen-vid-${id}`,
      dueAtMs,
      error,
      isBilled: false,
    });
    return { id, polling_url: `/api/v1/videos/${id}`, status: 'pending' };
  }

  statusOf(id: string, key: string): { status: string } & Record<string, unknown> {
    const { bill, settings } = this.account;
    const video = this.find(id, key);
    const { model, costUsd, generationId, error } = video;
    const about = { id, polling_url: `/api/v1/videos/${id}` };
    if (!video.isBilled && (settings.holdsVideos || Date.now() < video.dueAtMs))
      return { ...about, status: 'in_progress' };
    if (error !== undefined) return { ...about, status: 'failed', error };
    if (!video.isBilled) bill.add(billed(generationId, key, model, costUsd));
    video.isBilled = true;
    const urls = [`${about.polling_url}/content?index=0`];
    return {
      ...about,
      status: 'completed',
      generation_id: generationId,
      unsigned_urls: urls,
      usage: { cost: costUsd, is_byok: false },
    };
  }

  async send(id: string, key: string, response: ServerResponse): Promise<void> {
    if (this.statusOf(id, key).status !== 'completed') throw invalid('The video is not ready');
    const { videoBytes } = this.account.settings;
    response.writeHead(200, { 'content-type': 'video/mp4', 'content-length': videoBytes });
    await pipeline(videoOf(this.find(id, key).prompt, videoBytes), response);
  }

  private find(id: string, key: string): Video {
    const video = this.ordered.get(id);
    if (video?.key !== key) throw new Refusal({ status: 404, message: 'Job not found' });
    return video;
  }
}

export function billed(id: string, key: string, model: string, costUsd: number): BilledCall {
  const costNanos = Math.round(costUsd * 1e9);
  return {
    id,
    key,
    model,
    provider: 'Simulator',
    promptTokens: 0,
    completionTokens: 0,
    costNanos,
    cancelled: false,
    endedAtMs: Date.now(),
  };
}

import { asObject, isFinal, type JobSummary, type JsonObject, mediaIn, unixSeconds } from '@sluice/contracts';
import type { StoredJob } from '@sluice/jobs';

type Video = Pick<StoredJob, 'summary' | 'result' | 'fault'> & { request: string | null };

function statusOf({ status, attempts }: JobSummary): 'queued' | 'in_progress' | 'completed' | 'failed' {
  if (isFinal(status)) return status === 'succeeded' ? 'completed' : 'failed';
  return attempts.length > 0 ? 'in_progress' : 'queued';
}

export function openAiVideo({ summary, request, fault }: Video): JsonObject & { id: string } {
  const { prompt = null, size, seconds, duration } = asObject(JSON.parse(request ?? '{}'));
  const status = statusOf(summary);
  return {
    id: summary.id,
    object: 'video',
    model: summary.model,
    status,
    progress: status === 'completed' ? 100 : 0,
    created_at: unixSeconds(new Date(summary.created_at)),
    completed_at: summary.finished_at && unixSeconds(new Date(summary.finished_at)),
    expires_at: null,
    prompt,
    size: size ?? null,
    seconds: Number(duration ?? seconds) ? String(Number(duration ?? seconds)) : null,
    remixed_from_video_id: null,
    error: fault && { code: fault.code, message: fault.message },
    waiting: summary.waiting,
  };
}

/** Its addresses are Sluice's, since the caller's key is no key at OpenRouter. */
export function openRouterVideo({ summary, result, fault }: Video, baseUrl: string): JsonObject {
  const url = `${baseUrl}/api/v1/videos/${summary.id}`;
  const { generation_id: generationId, usage } = asObject(JSON.parse(result ?? '{}'));
  const status = summary.status === 'cancelled' ? 'cancelled' : statusOf(summary);
  return {
    id: summary.id,
    polling_url: url,
    status: status === 'queued' ? 'pending' : status,
    generation_id: generationId,
    unsigned_urls: result === null ? undefined : mediaIn(result).map((_, index) => `${url}/content?index=${index}`),
    usage,
    error: fault?.message,
  };
}

import { Injectable } from '@nestjs/common';
import { ApiError, asObject, badRequest, type Caller, isText, quote, type Reach, withMembers } from '@sluice/contracts';
import { type Continuation, JobQueries, type VideoHistories } from '@sluice/jobs';
import type { Prompt } from '@sluice/prompts';

function cannotContinue(id: string, why: string): ApiError {
  return badRequest('previous_video_not_found', `The previous video ${quote(id)} ${why}.`, 'previous_job_id');
}

/** Puts the upstream's id for an earlier video in place of Sluice's. Tenants share an account there, so only this keeps them apart. */
@Injectable()
export class VideoHistory implements VideoHistories {
  constructor(private readonly queries: JobQueries) {}

  async unfold(prompt: Prompt, _caller: Caller, reach: Reach): Promise<Continuation> {
    const { previous_job_id: id, model: asked } = prompt.request;
    if (!isText(id)) return { prompt };
    const previous = await this.queries.get(id, reach).catch((error: unknown) => {
      if (!(error instanceof ApiError) || error.fault.status !== 404) throw error;
    });
    if (previous?.summary.endpoint !== '/v1/videos' || previous.summary.result_erased)
      throw cannotContinue(id, 'is not one of yours, or has been erased');
    const { summary, result } = previous;
    if (result === null) throw cannotContinue(id, summary.finished_at ? 'has failed' : 'has not finished yet');
    const { upstream_id: upstreamId } = asObject(JSON.parse(result));
    if (!isText(upstreamId)) throw cannotContinue(id, 'was made by a release that did not keep what is needed');

    // OpenRouter uses the earlier video's model whatever is asked for, so that is the one to allow and to hold for.
    const model = summary.attempts.findLast(({ error }) => !error)?.model ?? summary.model;
    if (asked !== summary.model && asked !== model)
      throw badRequest('invalid_request', `model: This video can be continued only by ${quote(model)}.`, 'model');
    const changes = { previous_job_id: upstreamId, models: [model] };
    const [request, requestText] = [{ ...prompt.request, ...changes }, withMembers(prompt.requestText, changes)];
    return { prompt: { ...prompt, request, requestText } };
  }
}

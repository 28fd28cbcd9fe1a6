import { Injectable } from '@nestjs/common';
import {
  asArray,
  asObject,
  contentErased,
  type Fault,
  type InferenceRequest,
  isText,
  type List,
  PART,
  toList,
  type TrialRowsQuery,
  type TrialRowView,
} from '@sluice/contracts';
import { Database } from '@sluice/database';
import { ADAPTERS } from '@sluice/endpoints';
import { JobContents } from '@sluice/jobs';
import { yieldIfDue } from '@sluice/runtime';
import type { Answer, Row, Trial } from '../design.js';
import { readRows } from '../row-store.js';
import { saidIn } from '../scoring/comparison.js';

const PROMPT_LENGTH = 2000;
const ANSWER_LENGTH = 32_000;
const PAGE_LENGTH = 4 * 2 ** 20;

/** Whether somebody may read the stored calls of this user. */
export type MayRead = (owner: { user: string; department: string }) => boolean;

function lastMessageOf(messages: unknown[]): string {
  const last = messages.at(-1);
  const { content = last } = asObject(last);
  const parts = isText(content)
    ? [content]
    : asArray(content)
        .map((part) => asObject(part).text)
        .filter(isText);
  const text = parts.length > 0 ? parts.join('\n') : JSON.stringify(content ?? '');
  return text.length > PROMPT_LENGTH ? `…${text.slice(-PROMPT_LENGTH)}`.toWellFormed() : text;
}

/** Shows a trial's prompts and answers side by side. */
@Injectable()
export class TrialContents {
  constructor(
    private readonly database: Database,
    private readonly contents: JobContents,
  ) {}

  /** A row of a stored call is left out once that call has been erased, and for whoever may not read it. */
  async list(trial: Trial, { after, limit, only }: TrialRowsQuery, mayRead: MayRead): Promise<List<TrialRowView>> {
    if ((trial.erased | trial.erasing) & (PART.result | PART.record)) throw contentErased('Each answer of the trial');
    const isShown = ({ sourceUser: user, sourceDepartment: department, forgetting }: Row): boolean =>
      user === null || department === null || (forgetting === 0 && mayRead({ user, department }));
    const views: TrialRowView[] = [];
    for (let last = Number(after ?? 0), length = 0; ;) {
      const rows = await readRows(this.database, trial.id, last, { isByGap: only !== undefined });
      if (rows.length === 0) return toList(views);
      for (const row of rows.filter(isShown)) {
        if (views.length === limit || length > PAGE_LENGTH) return { ...toList(views), has_more: true };
        const view = await this.viewOf(trial, row);
        views.push(view);
        length += JSON.stringify(view).length;
      }
      last = rows.at(-1)?.number ?? 0;
    }
  }

  private async viewOf(trial: Trial, row: Row): Promise<TrialRowView> {
    const { department, design } = trial;
    const answers = design.candidates.map((_, arm): Answer => row.answers[arm] ?? {});
    const ids = answers.flatMap(({ jobId }) => jobId ?? []);
    const ended = await this.database.prisma.endedJob.findMany({
      where: { id: { in: ids } },
      select: { id: true, error: true },
    });
    const request = ids[0] === undefined ? null : await this.contents.read({ id: ids[0], department }, 'request');
    const view: TrialRowView = {
      id: String(row.number),
      custom_id: row.sourceId ?? (JSON.parse(row.customId ?? '""') as string),
      prompt: request
        ? lastMessageOf(ADAPTERS[row.endpoint].bounds(JSON.parse(request) as InferenceRequest).messages)
        : null,
      expected: JSON.parse(row.expected ?? 'null') as string | null,
      answers: [],
    };
    for (const { jobId, refusal, agrees = null } of answers) {
      await yieldIfDue();
      const result = jobId === undefined ? null : await this.contents.read({ id: jobId, department }, 'result');
      const text = result === null ? undefined : (saidIn(row.endpoint, asObject(JSON.parse(result))) ?? result);
      const failure = JSON.parse(ended.find(({ id }) => id === jobId)?.error ?? 'null') as Fault | null;
      const error = failure?.message ?? (refusal === undefined ? null : `It could not be asked: ${refusal}.`);
      view.answers.push({ text: text?.slice(0, ANSWER_LENGTH).toWellFormed() ?? null, error, agrees });
    }
    return view;
  }
}

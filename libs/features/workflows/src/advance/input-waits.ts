import { DEFAULT_WAIT_SECONDS, isText, questionSchema, validationError, WORKFLOW_LIMITS } from '@sluice/contracts';
import type { Step } from '../definitions/step.js';
import { noReviewer } from '../reviews/open-waits.js';
import { type Details, keyOf } from '../state/run-items.js';
import type { ItemId } from '../state/wakeups.js';
import type { Changes } from './changes.js';
import type { Effort } from './effort.js';
import type { Problem } from './endings.js';
import type { Means } from './means.js';

const MAX_MESSAGE_LENGTH = 20_000;
const CUT_SHORT = '\n[The rest of this message has been left out.]';
/** What a review's row counts for among a run's values. */
const REVIEW_BYTES = 400;

/** Nobody should approve a message without knowing that it goes on. */
function textOf(message: unknown): string {
  const text = isText(message) ? message : JSON.stringify(message);
  return text.length > MAX_MESSAGE_LENGTH ? text.slice(0, MAX_MESSAGE_LENGTH - CUT_SHORT.length) + CUT_SHORT : text;
}

/** Asks people for input. */
export class InputWaits {
  constructor(
    private readonly changes: Changes,
    private readonly means: Means,
    private readonly effort: Effort,
  ) {}

  /** `json` is what the wait's expressions have given. */
  async ask(
    step: Step,
    { id, details, note = '' }: { id: ItemId; details?: Details; note?: string },
    json: string,
    earlyInputs: Map<string, string> | undefined,
  ): Promise<Problem | undefined> {
    const { changes, effort } = this;
    const { data: question, error } = questionSchema.safeParse(JSON.parse(json));
    if (error) return validationError(error.issues, 'wait').fault;
    const { schema, reviewers: named, with_answered_by: withAnsweredBy } = question;
    const hasOwn = schema != null || withAnsweredBy === true;
    const own = hasOwn ? { details: effort.kept(step, JSON.stringify({ ...details, schema, withAnsweredBy })) } : {};
    const early = earlyInputs?.get(keyOf(id));
    if (early !== undefined) {
      changes.answerLater({ ...id, ...own, value: early });
      return undefined;
    }
    const problem = schema && (await this.problemIn(step, schema));
    if (problem)
      return { code: 'invalid_request', message: `wait.schema: The JSON Schema cannot be used: ${problem}.` };
    const reviewers = named ? await this.means.reviewersAmong(named) : [];
    if (named && reviewers.length === 0) return noReviewer('wait.reviewers', named);

    const waitMs = 1000 * (question.timeout_seconds ?? DEFAULT_WAIT_SECONDS);
    const message = effort.kept(step, JSON.stringify(note + textOf(question.message ?? '')));
    effort.countStored(step, REVIEW_BYTES * reviewers.length);
    changes.setItem({ ...id, state: 'open', waitMs, message, ...own });
    changes.reviews.push(...reviewers.map((reviewer) => ({ ...id, reviewer })));
    changes.wakeups.push({ ...id, inMs: waitMs });
    changes.asking.add(step.name);
    changes.stateOf(step.name).awaits.inputs++;
    return undefined;
  }

  private async problemIn(step: Step, schema: object): Promise<string | undefined> {
    const mostBytes = WORKFLOW_LIMITS.definitionBytes;
    if (JSON.stringify(schema).length > mostBytes) return `It may have at most ${mostBytes / 1024} kB`;
    return this.effort.problemIn(step, schema);
  }
}

import {
  DEFAULT_WAIT_SECONDS,
  isText,
  questionSchema,
  quote,
  validationError,
  WORKFLOW_LIMITS,
} from '@sluice/contracts';
import type { Step } from '../definitions/step.js';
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
export class Waits {
  constructor(
    private readonly changes: Changes,
    private readonly means: Means,
    private readonly effort: Effort,
  ) {}

  /** `json` is what the wait's expressions have given. */
  async ask(
    step: Step,
    { id, details }: { id: ItemId; details?: Details },
    json: string,
    earlyInputs: Map<string, string> | undefined,
  ): Promise<Problem | undefined> {
    const { changes, effort } = this;
    const early = earlyInputs?.get(keyOf(id));
    if (early !== undefined) {
      changes.answerLater({ ...id, value: early });
      return undefined;
    }
    const { data: question, error } = questionSchema.safeParse(JSON.parse(json));
    if (error) return validationError(error.issues, 'wait').fault;
    const { schema, reviewers: named } = question;
    const problem = schema && (await this.problemIn(step, schema));
    if (problem)
      return { code: 'invalid_request', message: `wait.schema: The JSON Schema cannot be used: ${problem}.` };
    const reviewers = named ? await this.means.reviewersAmong(named) : [];
    if (named && reviewers.length === 0) {
      const message = `wait.reviewers: Nobody can answer, since ${named.map((name) => quote(name)).join(' and ')} ${named.length > 1 ? 'are no users, or are' : 'is no user, or is'} disabled.`;
      return { code: 'no_reviewer', message };
    }

    const waitMs = 1000 * (question.timeout_seconds ?? DEFAULT_WAIT_SECONDS);
    const message = effort.kept(step, JSON.stringify(textOf(question.message ?? '')));
    const own = schema ? effort.kept(step, JSON.stringify({ ...details, schema })) : undefined;
    effort.countStored(step, REVIEW_BYTES * reviewers.length);
    changes.setItem({ ...id, state: 'open', waitMs, message, ...(own && { details: own }) });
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

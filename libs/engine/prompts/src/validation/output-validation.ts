import { Injectable } from '@nestjs/common';
import {
  asObject,
  badRequest,
  type Endpoint,
  type Fault,
  fault,
  type InferenceRequest,
  type RouteView,
} from '@sluice/contracts';
import { ADAPTERS, type AnswerText } from '@sluice/endpoints';
import { Helpers, OverLimitError, type Owner, type Task, type TaskOptions } from '@sluice/runtime';
import { LRUCache } from 'lru-cache';
import { hash } from 'node:crypto';
import type { Question, Verdict } from './json-check.js';
import type { run as judge } from './judge.task.js';
import { faultInText, refusalIn } from './usable-text.js';

const JUDGE: Task<typeof judge> = { name: 'judge', cpuMs: 2000 };
const MAX_SCHEMA_LENGTH = 256 * 1024;
const TOO_SLOW = `Checking against the schema took more than ${JUDGE.cpuMs / 1000} seconds, or too much memory`;
/** For so long, a schema that was too slow is refused before any call is paid for. */
const REMEMBER_MS = 60_000;

export interface JsonRequest {
  endpoint: Endpoint;
  request: InferenceRequest;
  caller: Owner;
  /** Its caller asked for the check, and not only its route. A refusal is then no answer. */
  validateOutput?: boolean | null;
}

/** `rawText` is what the model wrote, where that is not what the caller gets. */
export type Validated =
  { result: string; rawText?: string; fault?: undefined } | { fault: Fault; rawText: string; result?: undefined };

export function wantsJson({ endpoint, request }: Omit<JsonRequest, 'caller'>): boolean {
  return ADAPTERS[endpoint].writing?.wantedJson(request) !== undefined;
}

export function validatesOutput(routing: JsonRequest & { route: RouteView | undefined }): boolean {
  if (routing.validateOutput) return ADAPTERS[routing.endpoint].writing !== undefined;
  return routing.route?.validate_output === true && wantsJson(routing);
}

function schemaTextOf({ endpoint, request }: JsonRequest): string | undefined {
  const schema = ADAPTERS[endpoint].writing?.wantedJson(request)?.schema;
  return schema === undefined ? undefined : JSON.stringify(schema);
}

/** Makes sure that an answer is the JSON that its request asked for, or else a whole text. */
@Injectable()
export class OutputValidation {
  /** Why each schema cannot be used, if it cannot. */
  private readonly schemas = new LRUCache<string, Promise<string | undefined>>({ max: 10_000, ttl: REMEMBER_MS });

  constructor(private readonly helpers: Helpers) {}

  /** Throws an error for the caller if no answer could be checked against the request's schema. */
  async assertUsable(asked: JsonRequest): Promise<void> {
    const problem = await this.schemaProblem(asked);
    if (problem !== undefined) throw badRequest('invalid_schema', `The JSON Schema cannot be used: ${problem}.`);
  }

  private async schemaProblem(asked: JsonRequest): Promise<string | undefined> {
    const schemaText = schemaTextOf(asked);
    if (schemaText === undefined) return undefined;
    const key = this.keyOf(asked, schemaText);
    const finding = this.schemas.get(key) ?? this.problemWith(asked, schemaText);
    if (!this.schemas.has(key)) this.schemas.set(key, finding);
    return finding.catch((error: unknown) => {
      this.schemas.delete(key);
      throw error;
    });
  }

  async validate(asked: JsonRequest, result: string, { mayRepair = true } = {}): Promise<Validated> {
    const answer = asObject(JSON.parse(result));
    const { writing } = ADAPTERS[asked.endpoint];
    if (!writing) return { result };
    const texts = writing.textsOf(answer);
    const rawText = texts.map(({ text }) => text).join('\n');
    const refusal = asked.validateOutput && refusalIn(writing, asked.request, answer);
    if (refusal) return { fault: refusal, rawText };
    if (!wantsJson(asked)) {
      const unusable = faultInText(writing, asked.request, answer);
      return unusable ? { fault: unusable, rawText } : { result };
    }
    const schemaText = schemaTextOf(asked);
    let isRepaired = false;
    for (const said of texts) {
      const verdict = await this.judgeText(asked, schemaText, said, mayRepair);
      if (!verdict) {
        this.schemas.set(this.keyOf(asked, schemaText), Promise.resolve(TOO_SLOW));
        return { fault: fault(400, 'invalid_schema', `${TOO_SLOW}.`), rawText };
      }
      if (verdict.problem !== undefined) {
        const message = said.isCutOff
          ? 'The answer was cut off before its JSON was complete. A higher output cap may help.'
          : `The answer is not the JSON that was asked for: ${verdict.problem}.`;
        return { fault: fault(502, said.isCutOff ? 'output_cut_off' : 'invalid_output', message), rawText };
      }
      if (verdict.text === said.text) continue;
      said.replace(verdict.text);
      isRepaired = true;
    }
    return isRepaired ? { result: JSON.stringify(answer), rawText } : { result };
  }

  /** Whether an answer that was given unchecked would pass as it is. */
  async isUsable(asked: JsonRequest, result: string): Promise<boolean> {
    const isKnownBad = (await this.schemaProblem(asked)) !== undefined;
    return !isKnownBad && (await this.validate(asked, result, { mayRepair: false })).rawText === undefined;
  }

  /** For a value that no model wrote. With no `text`, it is the schema that is judged. Gives what is wrong, if anything. */
  async problemIn(owner: Owner, schema: object, text?: string): Promise<string | undefined> {
    return (await this.check(owner, schema, text)).problem;
  }

  /** The same, with the time that it took. */
  async check(owner: Owner, schema: object, text?: string): Promise<{ problem?: string; cpuMs: number }> {
    const verdict = await this.judge({ schemaText: JSON.stringify(schema), text }, { owner });
    return verdict ?? { problem: TOO_SLOW, cpuMs: JUDGE.cpuMs };
  }

  /** Undefined if it took too much time or memory. */
  private judge(question: Question, options: TaskOptions): Promise<ReturnType<typeof judge> | undefined> {
    return this.helpers.run(JUDGE, question, options).catch((error: unknown) => {
      if (error instanceof OverLimitError) return undefined;
      throw error;
    });
  }

  private async judgeText(
    { caller }: JsonRequest,
    schemaText: string | undefined,
    { text, isCutOff }: AnswerText,
    mayRepair: boolean,
  ): Promise<Verdict | undefined> {
    // Closing the brackets of half an answer would make it look whole. So would accepting half a number.
    if (isCutOff && !/["\]}]$/.test(text.trimEnd())) return { problem: 'It is incomplete' };
    // The answer has been paid for, so it waits for a helper however long that takes.
    return this.judge({ schemaText, text, mayRepair: mayRepair && !isCutOff }, { owner: caller, waitMs: Infinity });
  }

  private async problemWith({ caller }: JsonRequest, schemaText: string): Promise<string | undefined> {
    if (schemaText.length > MAX_SCHEMA_LENGTH) return 'It is larger than 256 kB';
    const verdict = await this.judge({ schemaText }, { owner: caller });
    return verdict ? verdict.problem : TOO_SLOW;
  }

  private keyOf({ caller }: JsonRequest, schemaText = ''): string {
    return `${caller.department} ${hash('sha256', schemaText)}`;
  }
}

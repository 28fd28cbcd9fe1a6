import {
  asArray,
  asObject,
  type Endpoint,
  ENDPOINTS,
  isObject,
  joinMembers,
  type JsonObject,
  normaliseEndpoint,
  splitMembers,
  tryParseJson,
  UsageError,
  withMembers,
} from '@sluice/contracts';
import { type Source, textLines } from '@sluice/sheets';
import { isBlank } from '@sluice/sheets/text';
import { endpointFor, type Input, type InputFlags, type NamedTemplate } from './source.js';

/** A batch file in OpenAI's format, or with a template one object of variables on each line. Judging its lines is left to the gateway. */
export class JsonlInput implements Input {
  readonly extension = 'jsonl';
  private firstLine: JsonObject | undefined;

  constructor(
    private readonly source: Source,
    private readonly flags: Pick<InputFlags, 'model' | 'system' | 'param' | 'limit' | 'expected' | 'isCompared'>,
    private readonly template: NamedTemplate | undefined,
  ) {}

  get endpoint(): Endpoint {
    const { url, body } = this.firstLine ?? {};
    const named = ENDPOINTS.find((endpoint) => typeof url === 'string' && normaliseEndpoint(url) === endpoint);
    return named ?? endpointFor(this.template?.body ?? asObject(body));
  }

  async *requests(): AsyncGenerator<string> {
    let number = 0;
    let left = this.flags.limit ?? Infinity;
    for await (const lines of textLines(this.source)) {
      yield lines
        .filter((line) => (isBlank(line) ? left : left--) > 0)
        .map((line) => this.withExpected(line))
        .map((line) => `${this.template ? this.call(this.template, line, ++number) : this.rewrite(line)}\n`)
        .join('');
      if (left <= 0) return;
    }
  }

  render(results: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    return results;
  }

  /** The gateway reads the member `expected`. */
  private withExpected(text: string): string {
    const [name] = this.flags.expected ?? [];
    if (name === undefined || !isObject(tryParseJson(text))) return text;
    const members = splitMembers(text);
    return joinMembers(members.set('expected', members.get(name) ?? 'null'));
  }

  private call({ reference, variables: names }: NamedTemplate, text: string, number: number): string {
    const line = tryParseJson(text);
    if (!isObject(line)) return text;
    // As they are written, so that a long number keeps its digits, and a list or an object is its JSON.
    const written = splitMembers(text);
    const variables = Object.fromEntries(
      names.map((name) => [
        name,
        typeof line[name] === 'string' || line[name] === null ? line[name] : written.get(name),
      ]),
    );
    return JSON.stringify({
      custom_id: line.custom_id ?? `line-${number}`,
      body: { template: reference, variables, model: this.flags.model, ...this.flags.param },
      expected: this.flags.isCompared ? line.expected : undefined,
    });
  }

  private rewrite(text: string): string {
    const { model, system, param } = this.flags;
    const isKept = (model ?? system ?? param) === undefined;
    if (this.firstLine && isKept) return text;
    const line = tryParseJson(text);
    if (!isObject(line) || !isObject(line.body)) return text;
    this.firstLine ??= line;
    if (isKept) return text;
    const members = splitMembers(text);
    const changes = {
      ...(model !== undefined && { model }),
      ...(system !== undefined && this.instructed(line.body, system)),
      ...param,
    };
    return joinMembers(members.set('body', withMembers(members.get('body') ?? '{}', changes)));
  }

  /** The fields that put these instructions in place of a request's own. */
  private instructed({ messages }: JsonObject, system: string): JsonObject {
    if (this.endpoint === '/v1/messages') return { system };
    if (this.endpoint === '/v1/responses') return { instructions: system };
    if (this.endpoint !== '/v1/chat/completions')
      throw new UsageError(`--system is for prompts, but the file is for ${this.endpoint}.`);
    const others = asArray(messages).filter(
      (message) => !['system', 'developer'].includes(String(asObject(message).role)),
    );
    return { messages: [{ role: 'system', content: system }, ...others] };
  }
}

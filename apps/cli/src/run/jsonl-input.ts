import {
  asObject,
  type Endpoint,
  ENDPOINTS,
  isObject,
  joinMembers,
  type JsonObject,
  normaliseEndpoint,
  splitMembers,
  tryParseJson,
  withMembers,
} from '@sluice/contracts';
import { endpointFor, type Input, type NamedTemplate, type Source, textLines } from './source.js';

/** A batch file in OpenAI's format, or with a template one object of variables on each line. Judging its lines is left to the gateway. */
export class JsonlInput implements Input {
  readonly extension = 'jsonl';
  private firstLine: JsonObject | undefined;

  constructor(
    private readonly source: Source,
    private readonly model: string | undefined,
    private readonly template: NamedTemplate | undefined,
  ) {}

  get endpoint(): Endpoint {
    const { url, body } = this.firstLine ?? {};
    const named = ENDPOINTS.find((endpoint) => typeof url === 'string' && normaliseEndpoint(url) === endpoint);
    return named ?? endpointFor(this.template?.body ?? asObject(body));
  }

  async *requests(): AsyncGenerator<string> {
    let number = 0;
    for await (const lines of textLines(this.source)) {
      yield lines
        .map((line) => `${this.template ? this.call(this.template, line, ++number) : this.rewrite(line)}\n`)
        .join('');
    }
  }

  render(results: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    return results;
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
      body: { template: reference, variables, model: this.model },
    });
  }

  private rewrite(text: string): string {
    if (this.firstLine && this.model === undefined) return text;
    const line = tryParseJson(text);
    if (!isObject(line) || !isObject(line.body)) return text;
    this.firstLine ??= line;
    if (this.model === undefined) return text;
    const members = splitMembers(text);
    return joinMembers(members.set('body', withMembers(members.get('body') ?? '{}', { model: this.model })));
  }
}

import {
  asObject,
  type Endpoint,
  ENDPOINTS,
  isObject,
  joinMembers,
  normaliseEndpoint,
  splitMembers,
  tryParseJson,
  withMembers,
} from '@sluice/contracts';
import { type Input, type Source, textLines } from './source.js';

/** A batch file in OpenAI's format. Judging its lines is left to the gateway. */
export class JsonlInput implements Input {
  readonly extension = 'jsonl';
  private firstLine: Record<string, unknown> | undefined;

  constructor(
    private readonly source: Source,
    private readonly model: string | undefined,
  ) {}

  get endpoint(): Endpoint {
    const { url, body } = this.firstLine ?? {};
    const named = ENDPOINTS.find((endpoint) => typeof url === 'string' && normaliseEndpoint(url) === endpoint);
    return named ?? ('input' in asObject(body) ? '/v1/embeddings' : '/v1/chat/completions');
  }

  async *requests(): AsyncGenerator<string> {
    for await (const lines of textLines(this.source)) yield lines.map((line) => `${this.rewrite(line)}\n`).join('');
  }

  render(results: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    return results;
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

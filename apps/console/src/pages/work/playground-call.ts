import { EventSourceParserStream } from 'eventsource-parser/stream';
import { byId, type Schemas } from '../../api';
import { faultAt } from '../../forms/form';
import type { Writer } from '../../forms/writing';

interface Chunk {
  model?: string;
  choices?: { delta?: { content?: string | null }; finish_reason?: string | null }[];
  usage?: { total_tokens?: number; cost?: number | null };
  error?: { message: string };
}

export interface Message {
  role: string;
  content: unknown;
}

export interface Answer extends Pick<Chunk, 'model' | 'usage'> {
  text: string;
  jobId?: string;
  /** The upstream's reason, or `stopped`. */
  ending?: string;
}

/** The messages that the gateway makes of a template, for the turns that follow. */
export function messagesOf({ body }: Schemas['Template'], variables: Record<string, string>): Message[] {
  const fill = (_: string, value: unknown): unknown =>
    typeof value === 'string'
      ? value.replace(/\{\{ *([\w-]+) *\}\}/g, (mark, name: string) => variables[name] ?? mark)
      : value;
  return JSON.parse(JSON.stringify(body.messages ?? []), fill) as Message[];
}

/** Hanging up by `signal` cancels the job, and gives the answer so far. */
export async function streamAnswer(
  api: Writer,
  keyId: string,
  body: object,
  signal: AbortSignal,
  onChunk: (answer: Answer) => void,
): Promise<Answer> {
  let answer: Answer = { text: '' };
  try {
    const request = { ...byId(keyId), body: { ...body, stream: true } as never, parseAs: 'stream', signal } as const;
    const { response } = await api.POST('/admin/v1/keys/{id}/chat', request);
    answer.jobId = response.headers.get('x-sluice-job-id') ?? undefined;
    const events = response.body
      ?.pipeThrough(new TextDecoderStream())
      .pipeThrough(new EventSourceParserStream())
      .getReader();
    for (let event; (event = (await events?.read())?.value);) {
      if (event.data === '[DONE]') return answer;
      const { error, model, usage, choices: [choice] = [] } = JSON.parse(event.data) as Chunk;
      if (error) throw faultAt('', error.message);
      answer = {
        ...answer,
        model: model ?? answer.model,
        usage: usage ?? answer.usage,
        ending: choice?.finish_reason ?? answer.ending,
        text: answer.text + (choice?.delta?.content ?? ''),
      };
      onChunk(answer);
    }
    throw faultAt('', 'The answer broke off.');
  } catch (error) {
    if (signal.aborted) return { ...answer, ending: 'stopped' };
    throw error;
  }
}

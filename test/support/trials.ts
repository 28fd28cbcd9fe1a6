import { batchLine, chat, type Client } from './client.js';
import { eventually, times } from './eventually.js';
import type { Stack } from './stack.js';

export const CHEAPER = 'openai/gpt-4.1-nano';
export const OTHER = 'openai/gpt-4.1-mini';

/** What a simulated model is asked: by a row with this number, or as a judge. */
interface Question {
  model: string;
  row: number;
  judged?: { request: string; first: string; second: string };
  body;
}

/** Gives the function with which a test says what the simulated models answer. */
export function useModels(stack: Stack) {
  afterEach(() => void delete stack.simulator.faults.take);
  return (answerOf: (question: Question) => string) => {
    const asked: Question[] = [];
    stack.simulator.faults.take = (text) => {
      const body = JSON.parse(text);
      const isJudge = body.response_format?.json_schema?.name === 'judgement';
      const judged = isJudge ? JSON.parse(body.messages[1].content) : undefined;
      const question = { model: body.model, row: Number(/Question (\d+)/.exec(text)?.[1]), judged, body };
      asked.push(question);
      return { kind: 'say', text: isJudge ? JSON.stringify({ better: answerOf(question) }) : answerOf(question) };
    };
    return asked;
  };
}

export function labelledFile(count: number, expected: unknown = 'yes', bodyOf = (index) => chat(`Question ${index}.`)) {
  return times(count, (index) => JSON.stringify({ ...JSON.parse(batchLine(index, bodyOf(index))), expected })).join(
    '\n',
  );
}

export function trialWhen(client: Client, id: string, isReady: (trial) => unknown = (trial) => trial.finished_at) {
  return eventually(async () => {
    const trial = await client.get(`/trials/${id}`);
    if (!isReady(trial)) throw new Error(`The trial is not as awaited: ${JSON.stringify(trial)}`);
    return trial;
  }, 40_000);
}

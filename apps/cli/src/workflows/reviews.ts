import type { OpenWait } from '@sluice/contracts';
import { readInput } from './files.js';
import { RunsApi } from './runs-api.js';
import { plain, typedBy, waitText } from './waits.js';

export interface InputFlags {
  index?: number;
  round?: number;
}

export async function listReviews(): Promise<number> {
  let count = 0;
  for await (const review of new RunsApi().reviews()) {
    const { run_id: runId, step, workflow, asked_by: asker, expires_at: expiresAt } = review;
    const heading = `${asker} asks, in ${workflow ?? 'a workflow'}. Open until ${expiresAt.slice(0, 16).replace('T', ' ')} UTC.`;
    // A review does not say whether its step has items or rounds.
    const text = waitText(review, { runId, step, namesIndex: true, namesRound: true });
    console.log(`${count++ > 0 ? '\n' : ''}${plain(heading)}\n${text}`);
  }
  if (count === 0) console.log('Nothing waits for your answer.');
  return 0;
}

async function schemaOf(
  api: RunsApi,
  id: string,
  name: string,
  { index = 0, round }: InputFlags,
): Promise<OpenWait['schema']> {
  const { schema, waits } = await api.step(id, name);
  return waits.find((wait) => wait.index === index && wait.round === (round ?? wait.round))?.schema ?? schema;
}

export async function giveInput(id: string, name: string, values: string[], flags: InputFlags): Promise<number> {
  const api = new RunsApi();
  const schema = await schemaOf(api, id, name, flags);
  const value = readInput(values, (member, text) => typedBy(schema, member, text));
  await api.giveInput(id, name, { value, index: flags.index, round: flags.round });
  console.log(`${name} has its input.`);
  return 0;
}

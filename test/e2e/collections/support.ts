import type { Caller } from '../../support/client.js';

export const EMBEDDER = 'openai/text-embedding-3-small';

export const entriesOf = (texts: Record<string, string>) => ({
  entries: Object.entries(texts).map(([id, text]) => ({ id, text })),
});

/** Makes a collection with these texts, by their ids. */
export async function fillCollection(caller: Caller, name: string, texts: Record<string, string>, settings = {}) {
  const collection = await caller.put(`/collections/${name}`, { model: EMBEDDER, ...settings });
  await caller.post(`/collections/${name}/entries`, entriesOf(texts));
  return collection;
}

export async function idsFound(caller: Caller, name: string, query: string, options = {}): Promise<string[]> {
  return (await caller.post(`/collections/${name}/search`, { query, ...options })).data.map(({ id }) => id);
}

/** The status and the code of an answer. */
export async function refusal(answer: ReturnType<Caller['send']>) {
  const { status, body } = await answer;
  return `${status} ${body?.error?.code}`;
}

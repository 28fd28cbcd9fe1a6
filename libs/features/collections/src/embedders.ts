import { Injectable } from '@nestjs/common';
import { badRequest, type Caller, conflict, quote } from '@sluice/contracts';
import type { Rows } from '@sluice/database';
import { Planner, Routes } from '@sluice/routing';

type Asked = Pick<Rows.Collection, 'model' | 'dimensions'>;

/** A request for /v1/embeddings, as JSON text. */
export function embeddingRequest({ model, dimensions }: Asked, texts: string[]): string {
  // Half a surrogate pair is stored as it came, but many upstreams refuse one.
  const input = texts.map((text) => text.toWellFormed());
  // Base64 is a quarter of the size. OpenAI's own clients ask for it, and a server that ignores that sends numbers.
  return JSON.stringify({ model, input, dimensions: dimensions ?? undefined, encoding_format: 'base64' });
}

/** Vectors of different models cannot be compared, even where they are equally long. So a collection keeps to one. */
@Injectable()
export class Embedders {
  constructor(
    private readonly routes: Routes,
    private readonly planner: Planner,
  ) {}

  /** The one model behind a name. It is refused as a call to it would be. */
  async choose(asked: Asked, caller: Caller): Promise<string> {
    const request = { model: asked.model, input: 'text' };
    await this.planner.preview({ endpoint: '/v1/embeddings', request, requestText: JSON.stringify(request), caller });
    const models = await this.routes.answerersOf(asked.model);
    if (models.length === 1 && models[0]) return models[0];
    const message = `model: The route ${quote(asked.model)} has ${models.length} models, whose vectors cannot be compared. Name one of them, or a route with one.`;
    throw badRequest('several_models', message, 'model');
  }

  /** With `afresh`, this also sees a change that a worker has learned of sooner than this process. */
  async assertUnchanged({ name, model, embedder }: Rows.Collection, { afresh = false } = {}): Promise<void> {
    if (afresh) await this.routes.reload();
    const other = (await this.routes.answerersOf(model)).find((answerer) => answerer !== embedder);
    if (other === undefined) return;
    const message = `The collection ${quote(name)} was embedded by ${embedder}, but ${quote(model)} now leads to ${other}. Set the collection's model to ${embedder}, or make it anew.`;
    throw conflict('model_changed', message);
  }
}

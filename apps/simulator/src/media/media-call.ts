import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { Bill } from '../bill.js';
import { Catalogue } from '../catalogue/catalogue.js';
import { type ListedModel, makes } from '../catalogue/model.js';
import { failureOf, type Fault, Refusal } from '../faults.js';
import { invalid } from '../requests/request.js';
import { draw, speak, transcribe } from './products.js';
import { billed, Videos } from './videos.js';

const MAKERS = new Map([
  ['/audio/speech', speak],
  ['/audio/transcriptions', transcribe],
  ['/images', draw],
]);

export function isMediaPath(path: string): boolean {
  return path === '/videos' || MAKERS.has(path);
}

export interface MediaCall {
  path: string;
  text: string;
  key: string;
  fault: Fault | undefined;
  response: ServerResponse;
  catalogue: Catalogue;
  videos: Videos;
  bill: Bill;
  /** Resolves when the answer may be sent. */
  ready: () => Promise<unknown>;
}

/** The work is done, and billed, even if its caller has gone. */
export async function answerMedia({
  path,
  text,
  key,
  fault,
  response,
  catalogue,
  videos,
  bill,
  ready,
}: MediaCall): Promise<void> {
  const find = (name: string, product: string): ListedModel => {
    const model = catalogue.find(name);
    if (!model || !makes(model, product)) throw invalid(`${name} is not a valid model for ${product}`);
    return model;
  };
  const failure = fault?.kind === 'error_in_200' || fault?.kind === 'error_in_choice' ? failureOf(fault) : undefined;
  const make = MAKERS.get(path);
  if (make && failure) throw new Refusal({ ...failure });
  const id = `gen-${randomUUID()}`;
  const made = make?.(text, find);
  const body = made?.body ?? JSON.stringify(videos.order(text, key, find, failure?.message));

  await ready();
  if (made) bill.add(billed(id, key, made.model, made.costUsd));
  if (fault?.kind === 'reset') return void response.destroy();
  response.writeHead(
    made ? 200 : 202,
    made ? { 'content-type': made.type, 'x-generation-id': id } : { 'content-type': 'application/json' },
  );
  if (made && fault?.kind === 'cut') response.write(body.slice(0, 100), () => response.destroy());
  else response.end(body);
}

import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { ApiError, asObject, badRequest, bodyTooLarge, fault, isText, notFound, type Reach } from '@sluice/contracts';
import { Database, rowsOf } from '@sluice/database';
import { JobContents } from '@sluice/jobs';
import { type Owner, yieldIfDue } from '@sluice/runtime';
import { inputItemsIn, outputItemsIn, OWN_ITEM_ID } from './response-view.js';
import { stateIn, StoredResponses } from './stored-responses.js';

const MAX_REFERENCES = 10_000;
/** Of the stored requests and results that hold the items. A small item can lie in a large one. */
const MAX_READ_BYTES = 256 * 2 ** 20;
const READ_AT_ONCE = { jobs: 20, bytes: 2 ** 20 };

/** A stored job that holds some of the items. */
export interface Holder {
  id: string;
  /** An item of its input is wanted, and not only of its output. */
  needsRequest: boolean;
  bytes: number;
}

/** The id that an input item refers to, if it is a reference. Its `type` is optional. */
export function referenceIn(item: unknown): string | undefined {
  const { type, id, role } = asObject(item);
  return isText(id) && (type ?? role ?? 'item_reference') === 'item_reference' ? id : undefined;
}

/** Finds the stored items that a request refers to. */
@Injectable()
export class ItemReferences {
  constructor(
    private readonly database: Database,
    private readonly responses: StoredResponses,
    private readonly contents: JobContents,
    private readonly settings: Settings,
  ) {}

  /** Says what would have to be read, and reads none of it. */
  async holdersOf(references: string[], user: string, reach: Reach): Promise<Holder[]> {
    if (references.length === 0) return [];
    if (references.length > MAX_REFERENCES)
      throw badRequest('invalid_request', `input may refer to at most ${MAX_REFERENCES} stored items.`, 'input');
    const ids = [...new Set(references)];
    const ofInputs = new Set(ids.flatMap((id) => (OWN_ITEM_ID.test(id) ? id.replace(OWN_ITEM_ID, 'job_$1') : [])));
    const jobs = await this.database.prisma.job.findMany({
      where: {
        id: { in: [...ofInputs, ...new Set((await this.responses.jobsOf(ids, user)).values())] },
        ...rowsOf(reach),
      },
      select: { id: true, responseState: true },
    });
    const stored = jobs.filter((job) => stateIn(job.responseState)?.isStored).map(({ id }) => id);
    const holders = (await this.contents.measure(stored, user)).map(({ id, requestBytes, resultBytes }) => {
      const needsRequest = ofInputs.has(id);
      return { id, needsRequest, bytes: resultBytes + (needsRequest ? requestBytes : 0) };
    });
    if (holders.reduce((total, { bytes }) => total + bytes, 0) <= MAX_READ_BYTES) return holders;
    const message = `The items that input refers to lie in more than ${MAX_READ_BYTES / 2 ** 20} MB of stored responses. Send the items themselves.`;
    throw new ApiError(fault(413, 'body_too_large', message, 'input'));
  }

  /** Each as JSON text, by its id. */
  async read(references: string[], holders: Holder[], owner: Owner): Promise<Map<string, string>> {
    const [wanted, found] = [new Set(references), new Map<string, string>()];
    let bytes = 0;
    for (const portion of inPortions(holders)) {
      for (const [id, json] of (
        await Promise.all(portion.map((holder) => this.itemsIn(holder, wanted, owner)))
      ).flat()) {
        if (found.has(id)) continue;
        found.set(id, json);
        if ((bytes += Buffer.byteLength(json)) > this.settings.maxBodyBytes)
          throw bodyTooLarge('With its history', this.settings.maxBodyBytes, 'input');
      }
      await yieldIfDue();
    }
    const missing = references.find((id) => !found.has(id));
    if (missing !== undefined) throw notFound('item', missing, 'input');
    return found;
  }

  private async itemsIn({ id, needsRequest }: Holder, wanted: Set<string>, owner: Owner): Promise<[string, string][]> {
    const job = { ...owner, id };
    const [request, result] = await Promise.all([
      needsRequest ? this.contents.read(job, 'request') : null,
      this.contents.read(job, 'result'),
    ]);
    const items = [
      ...inputItemsIn(request ?? '{}').map((json, index) => [`${id.replace('job_', 'item_')}_${index}`, json] as const),
      ...outputItemsIn(result ?? '{}').map((json) => [String(asObject(JSON.parse(json)).id), json] as const),
    ];
    // A part of a text keeps the whole in memory, and a copy does not.
    return items.flatMap(([itemId, json]) => (wanted.has(itemId) ? [[itemId, Buffer.from(json).toString()]] : []));
  }
}

function* inPortions(holders: Holder[]): Generator<Holder[]> {
  let [portion, bytes]: [Holder[], number] = [[], 0];
  for (const holder of holders) {
    portion.push(holder);
    if ((bytes += holder.bytes) < READ_AT_ONCE.bytes && portion.length < READ_AT_ONCE.jobs) continue;
    yield portion;
    [portion, bytes] = [[], 0];
  }
  yield portion;
}

import { Environment } from '@sluice/config';
import type { AddressListView, List } from '@sluice/contracts';
import { basename } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { GatewayClient } from '../gateway-client.js';
import { fileSource } from '../run/input/source.js';

const PAGE_ITEMS = 1000;

type Query = Record<string, string | number | boolean | undefined>;

export class AdminApi extends GatewayClient {
  /** With `isOwn` it is the callers' API, which has the same shapes for a user's own work. */
  constructor(readonly isOwn = false) {
    super(new Environment(process.env), isOwn ? '/v1' : '/admin/v1');
  }

  /** The admin API if the credentials open it, and otherwise the callers'. */
  static async widest(): Promise<AdminApi> {
    const admin = new AdminApi();
    return (await admin.isForbidden('/session')) ? new AdminApi(true) : admin;
  }

  get<Answer>(path: string, query: Query = {}): Promise<Answer> {
    return this.once(() => this.client.get<Answer>(path, { query }));
  }

  send<Answer>(method: 'put' | 'post' | 'patch' | 'delete', path: string, body?: object): Promise<Answer> {
    return this.once(() => this.client[method]<Answer>(path, { body }));
  }

  /** Refuses to replace what exists. */
  create<Answer>(path: string, body: object): Promise<Answer> {
    return this.once(() => this.client.put<Answer>(path, { body, headers: { 'if-none-match': '*' } }));
  }

  /** Goes through the pages. */
  async list<Item>(path: string, query: Query = {}, most = Infinity): Promise<Item[]> {
    const items: Item[] = [];
    for (let after: string | undefined; ;) {
      const page = await this.get<List<Item>>(path, {
        ...query,
        after,
        limit: Math.min(most - items.length, PAGE_ITEMS),
      });
      if (items.push(...page.data) >= most || !page.has_more) return items;
      after = page.last_id ?? undefined;
    }
  }

  async addressesIn(path: string, headerLine: number | undefined): Promise<AddressListView> {
    const form = new FormData();
    const bytes: Buffer[] = [];
    for await (const piece of fileSource(path, undefined).bytes()) bytes.push(piece);
    form.set('file', new Blob(bytes), basename(path));
    const { body, headers } = new Response(form);
    const options = {
      body,
      query: { header_line: headerLine },
      headers: { 'content-type': headers.get('content-type') },
    };
    return this.once(() => this.client.post<AddressListView>('/invitations/sheet', options));
  }

  async bytesOf(path: string, query: Query): Promise<Buffer> {
    return Buffer.from(await (await this.once(() => this.client.get(path, { query }).asResponse())).arrayBuffer());
  }

  async download(path: string, query: Query = {}): Promise<void> {
    const response = await this.once(() => this.client.get(path, { query }).asResponse());
    await pipeline(response.body ?? [], process.stdout, { end: false });
  }
}

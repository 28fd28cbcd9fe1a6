import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { type List, notFound, OPENROUTER, toList, type UpstreamView } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { SecretBox, type Snapshot, Snapshots } from '@sluice/runtime';
import { KeyRing } from './key-ring.js';

const ALL_KEYS = statement('', 'SELECT * FROM upstream_keys');

/** Stores the upstreams' keys, and keeps its ring up to date with them. */
@Injectable()
export class UpstreamKeys extends KeyRing {
  private readonly snapshot: Snapshot<unknown>;
  private readonly names: string[];

  constructor(
    private readonly database: Database,
    box: SecretBox,
    settings: Settings,
    snapshots: Snapshots,
  ) {
    super(box, settings, []);
    this.names = [...(settings.upstream.absent ? [] : [OPENROUTER]), ...settings.otherUpstreams.keys()];
    this.snapshot = snapshots.of('upstream keys', undefined, ALL_KEYS, async () =>
      this.hold(await database.prisma.upstreamKey.findMany({ orderBy: { department: 'asc' } })),
    );
  }

  async list(): Promise<List<UpstreamView>> {
    return toList(await Promise.all(this.names.map((name) => this.get(name))));
  }

  async get(upstream: string): Promise<UpstreamView> {
    if (!this.names.includes(upstream)) throw notFound('upstream', upstream);
    const rows = await this.database.prisma.upstreamKey.findMany({
      where: { upstream },
      orderBy: { department: 'asc' },
    });
    const keys = rows.map(({ department, hint, updatedAt }) => ({
      department: department || null,
      hint,
      updated_at: updatedAt.toISOString(),
    }));
    const other = this.settings.otherUpstreams.get(upstream);
    const { host } = new URL(other?.base_url ?? this.settings.upstream.baseUrl);
    const hasOwn = (other ?? this.settings.upstream).apiKey !== undefined;
    return { id: upstream, object: 'upstream', host, has_environment_key: hasOwn, keys };
  }

  /** With no key, removes the stored one. */
  async put(upstream: string, department: string, key: string | undefined): Promise<UpstreamView> {
    await this.get(upstream);
    const { upstreamKey } = this.database.prisma;
    const address = { upstream, department };
    if (key === undefined) {
      await upstreamKey.deleteMany({ where: address });
    } else {
      const values = { ...address, secret: this.box.seal(key), hint: key.slice(-4) };
      await upstreamKey.upsert({ where: { upstream_department: address }, create: values, update: values });
    }
    await this.snapshot.changed();
    return this.get(upstream);
  }
}

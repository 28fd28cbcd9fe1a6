import { Injectable } from '@nestjs/common';
import {
  type AdminCollectionQuery,
  ApiError,
  type Caller,
  type CollectionInput,
  collectionNameSchema,
  type CollectionView,
  conflict,
  couldBeId,
  type Deletion,
  type ErasureScope,
  fault,
  forbidden,
  type List,
  now,
  type PageQuery,
  quote,
  type Reach,
  toList,
} from '@sluice/contracts';
import { Database, newId, type Rows, rowsOf, statement } from '@sluice/database';
import { DepartmentStorage } from '@sluice/files';
import { Policies } from '@sluice/identity';
import { Bus } from '@sluice/runtime/queue';
import { collectionNotFound, UPKEEP_CHANNEL, viewOf } from './collection-row.js';
import { Embedders } from './embedders.js';

const MAX_COLLECTIONS_OF_USER = 100;

type Where = Rows.Prisma.CollectionWhereInput;

/** A name may have no row to lock yet. */
const LOCK_NAMES = statement(
  'lock_collection_names',
  "SELECT pg_advisory_xact_lock(hashtextextended('collections/' || $department, 0))",
);

/** A collection stays in the department that paid for it. */
function ownedBy({ department, user }: Caller, reach: Reach): Where {
  return { AND: [{ department, userSlug: user }, rowsOf(reach)] };
}

function visibleTo(caller: Caller, reach: Reach): Where {
  return { OR: [ownedBy(caller, reach), { department: caller.department, shared: true }] };
}

/** Makes, finds and deletes collections. */
@Injectable()
export class Collections {
  constructor(
    private readonly database: Database,
    private readonly embedders: Embedders,
    private readonly policies: Policies,
    private readonly storage: DepartmentStorage,
    private readonly bus: Bus,
  ) {}

  /** The caller's own of this name, or else the one that a colleague shares. */
  async find(name: string, caller: Caller, reach: Reach): Promise<Rows.Collection> {
    const where = { name, deleted: false, ...visibleTo(caller, reach) };
    const rows = collectionNameSchema.safeParse(name).success ? await this.table.findMany({ where }) : [];
    const row = rows.find(({ userSlug }) => userSlug === caller.user) ?? rows[0];
    if (!row) throw collectionNotFound(name);
    return row;
  }

  async findToChange(name: string, caller: Caller, reach: Reach): Promise<Rows.Collection> {
    const row = await this.find(name, caller, reach);
    if (!row.shared || (await this.table.count({ where: { id: row.id, ...ownedBy(caller, reach) } }))) return row;
    if (row.userSlug === caller.user) throw forbidden(`The collection ${quote(name)} was made with another key.`);
    throw forbidden(`Only ${row.userSlug}, who shares the collection ${quote(name)}, can change it.`);
  }

  async assertExists({ id, name }: Rows.Collection): Promise<void> {
    if ((await this.table.count({ where: { id, deleted: false } })) === 0) throw collectionNotFound(name);
  }

  async get(name: string, caller: Caller, reach: Reach): Promise<CollectionView> {
    return viewOf(await this.find(name, caller, reach));
  }

  list(query: PageQuery, caller: Caller, reach: Reach): Promise<List<CollectionView>> {
    return this.page(query, visibleTo(caller, reach));
  }

  listWithin(query: AdminCollectionQuery, reach: Reach): Promise<List<CollectionView>> {
    return this.page(query, { AND: [rowsOf(reach), { department: query.department, userSlug: query.user }] });
  }

  async getWithin(id: string, reach: Reach): Promise<CollectionView> {
    const row = couldBeId(id) && (await this.table.findFirst({ where: { id, deleted: false, ...rowsOf(reach) } }));
    if (!row) throw collectionNotFound(id);
    return viewOf(row);
  }

  async put(name: string, input: CollectionInput, caller: Caller, reach: Reach): Promise<CollectionView> {
    const { department, user: userSlug, keyId } = caller;
    const { model, dimensions = null, shared = false } = input;
    const embedder = await this.embedders.choose({ model, dimensions }, caller);
    return this.database.change(async () => {
      await this.database.query(LOCK_NAMES, { department });
      const own = await this.ownToReplace(name, shared, caller, reach);
      if (own?.embedder === embedder && own.dimensions === dimensions)
        return viewOf(await this.table.update({ where: { id: own.id }, data: { model, shared } }));
      // It gets a new id, so that a vector which the old model is still making has nowhere to go.
      if (own && (await this.discard({ id: own.id, entryCount: 0 })) === 0) {
        const made = own.embedder + (own.dimensions ? ` with ${own.dimensions} dimensions` : '');
        const message = `The collection ${quote(name)} has entries that were embedded by ${made}. To change that, delete it and add them again.`;
        throw conflict('collection_not_empty', message);
      }
      await this.assertRoomForAnother(caller);
      const data = { id: newId('col_'), name, department, userSlug, keyId, model, embedder, dimensions, shared };
      return viewOf(await this.table.create({ data: { ...data, createdAt: now(), nextAt: now() } }));
    });
  }

  async delete({ id }: { id: string }): Promise<Deletion> {
    await this.discard({ id });
    return { id, object: 'collection', deleted: true };
  }

  /** True once nothing is left of them. */
  async eraseOf({ user, departments, until }: ErasureScope): Promise<boolean> {
    const where = { userSlug: user, department: { in: departments }, createdAt: { lte: until } };
    await this.discard(where);
    return (await this.table.count({ where })) === 0;
  }

  /** For a new collection, and for new entries. */
  assertMayStore(department: string): void {
    this.storage.assertRoomIn(department);
    if (!this.policies.retentionOf(department).erase_on_delivery) return;
    const message = `The department ${quote(department)} keeps no content (erase_on_delivery), and a collection would keep its texts.`;
    throw new ApiError(fault(403, 'content_not_kept', message));
  }

  wakeUpkeep(): void {
    this.bus.publish(UPKEEP_CHANNEL, '');
  }

  private get table(): Rows.Prisma.TransactionClient['collection'] {
    return this.database.prisma.collection;
  }

  private async ownToReplace(
    name: string,
    shared: boolean,
    caller: Caller,
    reach: Reach,
  ): Promise<Rows.Collection | null> {
    const named = { department: caller.department, name, deleted: false };
    const own = await this.table.findFirst({ where: { ...named, ...ownedBy(caller, reach) } });
    const rivals = { OR: [{ userSlug: caller.user }, ...(shared ? [{ shared }] : [])], id: { not: own?.id } };
    const rival = await this.table.findFirst({ where: { ...named, ...rivals } });
    if (!rival) return own;
    const holder = rival.userSlug === caller.user ? 'Another key of yours has' : `${rival.userSlug} already shares`;
    throw conflict('name_taken', `${holder} a collection named ${quote(name)}. Choose another name.`);
  }

  private async assertRoomForAnother({ department, user }: Caller): Promise<void> {
    this.assertMayStore(department);
    const count = await this.table.count({ where: { department, userSlug: user, deleted: false } });
    if (count < MAX_COLLECTIONS_OF_USER) return;
    throw conflict('too_many_collections', `A user can have ${MAX_COLLECTIONS_OF_USER} collections. Delete one first.`);
  }

  /** Raising the fence takes the row from a worker that is indexing it. */
  private async discard(where: Where): Promise<number> {
    const data = { deleted: true, nextAt: now(), fence: { increment: 1 } };
    const { count } = await this.table.updateMany({ where: { ...where, deleted: false }, data });
    if (count > 0) this.wakeUpkeep();
    return count;
  }

  /** Newest first. */
  private async page({ after, limit }: PageQuery, where: Where): Promise<List<CollectionView>> {
    const rows = await this.table.findMany({
      where: { ...where, deleted: false, id: { lt: after } },
      orderBy: { id: 'desc' },
      take: limit + 1,
    });
    return toList(rows.map(viewOf), limit);
  }
}

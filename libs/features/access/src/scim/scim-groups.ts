import { Injectable } from '@nestjs/common';
import {
  badRequest,
  conflict,
  couldBeId,
  type JsonObject,
  labelSchema,
  notFound,
  quote,
  validate,
} from '@sluice/contracts';
import { Database, newId, type Rows } from '@sluice/database';
import { z } from 'zod';
import {
  equalitiesIn,
  GROUP_SCHEMA,
  listResponse,
  metaOf,
  type Operation,
  operationsIn,
  type ScimQuery,
  withNames,
} from './messages.js';
import { Provisioning } from './provisioning.js';

const MAX_MEMBERS = 20_000;
const MAX_OPERATIONS = 1000;

const membersSchema = z
  .array(z.object({ value: labelSchema(100) }).transform(({ value }) => value))
  .max(MAX_MEMBERS)
  .nullish()
  .transform((ids) => ids ?? []);
const namesSchema = z.object({ displayName: labelSchema(200), externalId: labelSchema(200).nullish() });

interface Group {
  displayName?: unknown;
  externalId?: unknown;
  members: Set<string>;
}

/** By hand, because the library compares each member with every other, and a group can have thousands. */
function apply(group: Group, { op, path = '', value }: Operation): void {
  const name = path.replace(`${GROUP_SCHEMA}:`, '').toLowerCase();
  if (name === 'displayname') group.displayName = value;
  else if (name === 'externalid') group.externalId = op === 'remove' ? null : value;
  else if (name.startsWith('members[') && op === 'remove')
    group.members.delete(equalitiesIn(path, ['members.value'])['members.value'] ?? '');
  else if (name === 'members') {
    if (op === 'replace' || (op === 'remove' && value == null)) group.members.clear();
    for (const id of validate(membersSchema, value == null ? [] : [value].flat(), 'members'))
      group.members[op === 'remove' ? 'delete' : 'add'](id);
  } else if (name !== 'id') throw badRequest('invalidPath', `A group has no ${quote(path)} that can be changed so.`);
}

function groupIn(body: unknown): Group {
  const { members, ...names } = withNames(body, ['displayName', 'externalId', 'members']);
  return { ...names, members: new Set(validate(membersSchema, members, 'members')) };
}

/** SCIM's groups. Those methods that change one are to be called within a change. */
@Injectable()
export class ScimGroups {
  constructor(
    private readonly database: Database,
    private readonly provisioning: Provisioning,
  ) {}

  async list(query: ScimQuery): Promise<object> {
    const wanted = equalitiesIn(query.filter, ['displayName', 'externalId', 'id', 'members.value', 'members']);
    const [name, userId] = [wanted.displayname, wanted['members.value'] ?? wanted.members];
    const where = {
      id: wanted.id,
      externalId: wanted.externalid,
      displayName: name === undefined ? undefined : { in: [name], mode: 'insensitive' as const },
      members: userId === undefined ? undefined : { some: { userId } },
    };
    const { scimGroup } = this.database.prisma;
    const rows = await scimGroup.findMany({
      where,
      orderBy: { id: 'asc' },
      skip: query.startIndex - 1,
      take: query.count,
    });
    const resources: object[] = [];
    for (const row of rows) resources.push(await this.resourceOf(row, query));
    return listResponse(resources, await scimGroup.count({ where }), query.startIndex);
  }

  async get(id: string, query?: ScimQuery): Promise<JsonObject> {
    return this.resourceOf(await this.find(id), query);
  }

  async create(body: unknown): Promise<JsonObject> {
    const row = await this.database.prisma.scimGroup.create({ data: { id: newId('scim_'), displayName: '' } });
    return this.resourceOf(await this.store(row, groupIn(body)));
  }

  async replace(id: string, body: unknown): Promise<JsonObject> {
    return this.resourceOf(await this.store(await this.find(id), groupIn(body)));
  }

  async patch(id: string, body: unknown): Promise<JsonObject> {
    const row = await this.find(id);
    const group = { ...row, members: new Set(await this.membersOf(id)) };
    for (const operation of operationsIn(body, MAX_OPERATIONS)) apply(group, operation);
    return this.resourceOf(await this.store(row, group));
  }

  async remove(id: string): Promise<void> {
    await this.find(id);
    await this.provisioning.following(await this.membersOf(id), () =>
      this.database.prisma.scimGroup.delete({ where: { id } }),
    );
  }

  /** A member who is no user, such as another group, is left out. */
  private async store(row: Rows.ScimGroup, { members, ...given }: Group): Promise<Rows.ScimGroup> {
    const { scimGroup, scimMember, scimUser } = this.database.prisma;
    const { id: groupId } = row;
    const { displayName, externalId = null } = validate(namesSchema, given);
    if (members.size > MAX_MEMBERS)
      throw badRequest('invalidValue', `A group can have at most ${MAX_MEMBERS} members.`);
    if ((await scimGroup.count({ where: { id: { not: groupId }, displayName, externalId } })) > 0)
      throw conflict('uniqueness', `There is a group ${quote(displayName)} already.`);
    const before = new Set(await this.membersOf(groupId));
    const left = [...before].filter((id) => !members.has(id));
    const newIds = [...members].filter((id) => !before.has(id));
    const joined = (await scimUser.findMany({ where: { id: { in: newIds } }, select: { id: true } })).map(
      ({ id }) => id,
    );
    const isRenamed = displayName !== row.displayName || externalId !== row.externalId;
    return this.provisioning.following([...(isRenamed ? before : left), ...joined], async () => {
      await scimMember.deleteMany({ where: { groupId, userId: { in: left } } });
      await scimMember.createMany({ data: joined.map((userId) => ({ groupId, userId })) });
      return scimGroup.update({ where: { id: groupId }, data: { displayName, externalId } });
    });
  }

  private async find(id: string): Promise<Rows.ScimGroup> {
    const row = couldBeId(id) ? await this.database.prisma.scimGroup.findUnique({ where: { id } }) : null;
    if (!row) throw notFound('group', id);
    return row;
  }

  private async membersOf(groupId: string): Promise<string[]> {
    const rows = await this.database.prisma.scimMember.findMany({ where: { groupId }, orderBy: { userId: 'asc' } });
    return rows.map(({ userId }) => userId);
  }

  private async resourceOf(row: Rows.ScimGroup, query?: ScimQuery): Promise<JsonObject> {
    const { id, displayName, externalId } = row;
    const members = /members/i.test(query?.excludedAttributes ?? '') ? undefined : await this.membersOf(id);
    return {
      ...{ schemas: [GROUP_SCHEMA], id, displayName, externalId: externalId ?? undefined },
      members: members?.map((value) => ({ value })),
      meta: metaOf('Group', row),
    };
  }
}

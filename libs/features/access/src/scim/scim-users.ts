import { Injectable } from '@nestjs/common';
import {
  asArray,
  asObject,
  badRequest,
  conflict,
  couldBeId,
  isText,
  type JsonObject,
  labelSchema,
  notFound,
  quote,
  slugSchema,
  validate,
} from '@sluice/contracts';
import { Database, newId, type Rows } from '@sluice/database';
import { Directory } from '@sluice/identity';
import { z } from 'zod';
import { People } from '../people.js';
import {
  equalitiesIn,
  flagSchema,
  listResponse,
  metaOf,
  operationsIn,
  patched,
  type ScimQuery,
  USER_SCHEMA,
  withNames,
} from './messages.js';
import { Provisioning } from './provisioning.js';

const MAX_LENGTH = 32 * 1024;
const MAX_OPERATIONS = 100;
/** Okta sends a password unless it is told not to. The others are Sluice's to say. */
const NOT_KEPT = ['password', 'id', 'meta', 'groups'];

const userSchema = z.looseObject({
  userName: labelSchema(200),
  externalId: labelSchema(200).nullish(),
  active: flagSchema.default(true),
});

function assertSmall(value: unknown): void {
  if (JSON.stringify(value ?? null).length > MAX_LENGTH)
    throw badRequest('invalidValue', `A user can have at most ${MAX_LENGTH / 1024} kB.`);
}

function resourceOf(row: Rows.ScimUser): JsonObject {
  return { schemas: [USER_SCHEMA], ...asObject(JSON.parse(row.resource)), id: row.id, meta: metaOf('User', row) };
}

/** SCIM's users. Those methods that change one are to be called within a change. */
@Injectable()
export class ScimUsers {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly people: People,
    private readonly provisioning: Provisioning,
  ) {}

  async list({ filter, startIndex, count }: ScimQuery): Promise<object> {
    const wanted = equalitiesIn(filter, ['userName', 'externalId', 'id', 'emails.value', 'emails.type']);
    const where = {
      id: wanted.id,
      userName: wanted.username?.toLowerCase(),
      externalId: wanted.externalid,
      address: wanted['emails.value']?.toLowerCase(),
    };
    const { scimUser } = this.database.prisma;
    const rows = await scimUser.findMany({ where, orderBy: { id: 'asc' }, skip: startIndex - 1, take: count });
    return listResponse(rows.map(resourceOf), await scimUser.count({ where }), startIndex);
  }

  async get(id: string): Promise<JsonObject> {
    return resourceOf(await this.find(id));
  }

  async create(body: unknown): Promise<JsonObject> {
    const id = newId('scim_');
    const { spelling, ...values } = await this.checked(id, body);
    const { scimUser, signOnIdentity } = this.database.prisma;
    // They may have a user already, under an address that they had before.
    const OR = [{ address: values.address }, { subject: values.externalId ?? '' }];
    const userSlug =
      (await signOnIdentity.findFirst({ where: { OR } }))?.userSlug ?? (await this.directory.idOf(spelling));
    if ((await scimUser.count({ where: { userSlug } })) > 0)
      throw conflict('uniqueness', `The user ${quote(userSlug)} belongs to someone who had this address before.`);
    return resourceOf(
      await this.provisioning.following([id], () => scimUser.create({ data: { id, userSlug, ...values } })),
    );
  }

  async replace(id: string, body: unknown): Promise<JsonObject> {
    await this.find(id);
    const { userName, externalId, address, resource } = await this.checked(id, body);
    const data = { userName, externalId, address, resource };
    return resourceOf(
      await this.provisioning.following([id], () => this.database.prisma.scimUser.update({ where: { id }, data })),
    );
  }

  async patch(id: string, body: unknown): Promise<JsonObject> {
    assertSmall(body);
    return this.replace(id, patched(await this.get(id), operationsIn(body, MAX_OPERATIONS)));
  }

  /** An admin must restore the user before anyone has it again, since its address may have passed to someone else. */
  async remove(id: string): Promise<void> {
    const user = await this.directory.findUser((await this.find(id)).userSlug);
    await this.database.prisma.scimUser.delete({ where: { id } });
    if (user) await this.people.put(user.id, { department: user.department, archived: true }, 'admin');
  }

  private async find(id: string): Promise<Rows.ScimUser> {
    const row = couldBeId(id) ? await this.database.prisma.scimUser.findUnique({ where: { id } }) : null;
    if (!row) throw notFound('user', id);
    return row;
  }

  private async checked(
    id: string,
    body: unknown,
  ): Promise<Pick<Rows.ScimUser, 'userName' | 'externalId' | 'address' | 'resource'> & { spelling: string }> {
    assertSmall(body);
    const given = Object.entries(withNames(body, ['userName', 'externalId', 'active', 'emails', ...NOT_KEPT]));
    const user = validate(userSchema, Object.fromEntries(given.filter(([name]) => !NOT_KEPT.includes(name))));
    // The same name as a sign-in will give.
    const mails = this.provisioning.options.user_claim === 'email' ? asArray(user.emails).map(asObject) : [];
    const mail = (mails.find(({ primary }) => flagSchema.safeParse(primary).data) ?? mails[0])?.value;
    const spelling = isText(mail)
      ? validate(slugSchema, mail, 'emails')
      : validate(slugSchema, user.userName, 'userName');
    const [userName, address] = [user.userName.toLowerCase(), spelling.toLowerCase()];
    if (
      (await this.database.prisma.scimUser.count({ where: { id: { not: id }, OR: [{ userName }, { address }] } })) > 0
    )
      throw conflict(
        'uniqueness',
        `Another user has the name ${quote(user.userName)} or the address ${quote(spelling)}.`,
      );
    return { userName, address, spelling, externalId: user.externalId ?? null, resource: JSON.stringify(user) };
  }
}

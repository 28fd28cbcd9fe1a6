import { Injectable } from '@nestjs/common';
import { type OidcSettings, Settings } from '@sluice/config';
import { asObject, conflict, isText, toLabel } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { type Grant, grantFor } from '../actor.js';
import { People } from '../people.js';

/** What the directory says of one person. */
interface Entry {
  user: string;
  name: string | null;
  isActive: boolean;
  /** Each by its name and by its id at the provider. */
  groups: string[];
}

/** Makes Sluice's users follow what SCIM has said. A person gets a user once one of their groups has a role. */
@Injectable()
export class Provisioning {
  constructor(
    private readonly database: Database,
    private readonly people: People,
    private readonly settings: Settings,
  ) {}

  get options(): OidcSettings {
    if (this.settings.oidc) return this.settings.oidc;
    throw conflict('oidc_not_configured', 'SCIM needs the map of groups to roles. Add oidc to the configuration file.');
  }

  async entryOf(userSlug: string): Promise<Entry | undefined> {
    return (await this.entries({ userSlug }))[0];
  }

  /** The user of the person who now has this address. */
  async userAt(address: string): Promise<string | undefined> {
    return (await this.database.prisma.scimUser.findUnique({ where: { address: address.toLowerCase() } }))?.userSlug;
  }

  /** Makes a change to these people's entries or groups, and brings their users into line. To be called within a change. */
  async following<Result>(ids: string[], change: () => Promise<Result>): Promise<Result> {
    const { groups: mapping } = this.options;
    const read = async (): Promise<Map<string, Entry & { grant?: Grant }>> => {
      const entries = await this.entries({ id: { in: ids } });
      return new Map(entries.map((entry) => [entry.user, { ...entry, grant: grantFor(entry.groups, mapping) }]));
    };
    const before = await read();
    const result = await change();
    const after = [...(await read()).values()];
    const usersOf = (entries: Entry[]): string[] => entries.map(({ user }) => user);
    // Only a change counts, so a directory that sends no groups, or only some, leaves the rest to the sign-in.
    const changed = after.filter(
      ({ user, grant }) => JSON.stringify(grant) !== JSON.stringify(before.get(user)?.grant),
    );
    const joined = new Set<string>();
    for (const alike of Map.groupBy(changed, ({ grant }) => JSON.stringify(grant)).values()) {
      const grant = alike[0]?.grant;
      if (grant)
        await this.people.grant(
          alike.map(({ user, name }) => ({ slug: user, name })),
          grant,
          joined,
        );
      else await this.people.lapse(usersOf(alike), 'no_role');
    }
    await this.people.lapse(usersOf(after.filter(({ isActive }) => !isActive)), 'directory');
    const back = new Set(await this.people.endLapse(usersOf(after.filter(({ isActive }) => isActive)), 'directory'));
    // Someone who is active again, but in no group, waits for a group or a sign-in that gives them a role.
    if (back.size > 0 && (await this.database.prisma.scimGroup.findFirst()))
      await this.people.lapse(usersOf(after.filter(({ user, grant }) => back.has(user) && !grant)), 'no_role');
    await this.people.applyDefaults(joined);
    return result;
  }

  /** The directory may have listed someone under a new address, before Sluice knew whose that is. */
  async relink(address: string, userSlug: string): Promise<void> {
    const { scimUser, signOnIdentity } = this.database.prisma;
    const listed = await this.userAt(address);
    if (listed === undefined || (await scimUser.count({ where: { userSlug } })) > 0) return;
    if ((await signOnIdentity.count({ where: { userSlug: listed } })) === 0)
      await scimUser.update({ where: { userSlug: listed }, data: { userSlug } });
  }

  private async entries(where: { userSlug: string } | { id: { in: string[] } }): Promise<Entry[]> {
    const rows = await this.database.prisma.scimUser.findMany({
      where,
      include: { groups: { include: { group: true } } },
    });
    return rows.map(({ userSlug, resource, groups }) => {
      const { active, displayName, name } = asObject(JSON.parse(resource));
      const { formatted, givenName, familyName } = asObject(name);
      return {
        user: userSlug,
        name: toLabel(displayName ?? formatted ?? [givenName, familyName].filter(isText).join(' ')),
        isActive: active !== false,
        groups: groups.flatMap(({ group }) => [group.displayName, group.externalId].filter(isText)),
      };
    });
  }
}

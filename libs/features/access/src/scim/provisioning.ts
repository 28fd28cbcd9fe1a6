import { Injectable } from '@nestjs/common';
import { type OidcSettings, Settings } from '@sluice/config';
import { asObject, conflict, isText, toLabel } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { Directory } from '@sluice/identity';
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
    private readonly directory: Directory,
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
    const joined = new Set<string>();
    for (const { user, name, isActive, grant } of (await read()).values()) {
      const earlier = before.get(user);
      const isSame = JSON.stringify(grant) === JSON.stringify(earlier?.grant);
      if (isSame && earlier?.isActive === isActive && ids.length > 1) continue;
      if (grant) await this.people.grant(user, name, grant, joined);
      if (!isActive) await this.people.lapse(user, 'directory');
      // Only the loss of a role counts. A directory that sends no groups leaves them to the sign-in.
      if (!grant && earlier?.grant) await this.people.lapse(user, 'no_role');
      if (isActive) await this.reactivate(user, grant);
    }
    await this.people.applyDefaults(joined);
    return result;
  }

  /** Someone who is active again, but in no group, waits for a group or a sign-in that gives them a role. */
  private async reactivate(user: string, grant: Grant | undefined): Promise<void> {
    if ((await this.directory.findUser(user))?.disabled_by !== 'directory') return;
    await this.people.endLapse(user, 'directory');
    if (!grant && (await this.database.prisma.scimMember.findFirst())) await this.people.lapse(user, 'no_role');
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

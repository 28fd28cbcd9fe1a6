import { Injectable } from '@nestjs/common';
import { People } from '@sluice/access';
import {
  conflict,
  departmentInputSchema,
  isMailAddress,
  type JsonObject,
  notFound,
  slugSchema,
  userInputSchema,
  validate,
} from '@sluice/contracts';
import { Database, type Rows } from '@sluice/database';
import { departmentView, Directory } from '@sluice/identity';
import { ModelSearch } from '@sluice/routing';
import { type Entry, type Section, withoutDefaults } from './section.js';

const DEPARTMENT: JsonObject = {
  ...{ name: null, labels: {}, allowed_models: null, weight: 1, lane: 'direct' },
  ...{ max_backlog_jobs: null, managers_read_content: true, retention: {} },
};
const USER: JsonObject = { department: null, name: null, role: 'member' };

const departmentSchema = departmentInputSchema.unwrap().omit({ archived: true });
const userSchema = userInputSchema.pick({ department: true, name: true, role: true });

@Injectable()
export class PeopleSections {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly people: People,
    private readonly models: ModelSearch,
  ) {}

  readonly departments: Section = {
    read: async () => {
      const rows = await this.database.prisma.department.findMany({ where: { archived: false } });
      return rows.map((row): Entry => [row.slug, withoutDefaults(departmentView(row), DEPARTMENT)]);
    },
    check: (id, given) => [
      validate(slugSchema, id),
      withoutDefaults(validate(departmentSchema, given ?? {}), DEPARTMENT),
    ],
    put: async (id, value, { warn, lists }) => {
      const { allowed_models: allowed } = await this.directory.putDepartment(id, {
        ...DEPARTMENT,
        ...value,
        archived: false,
      });
      this.models.warningsFor((allowed ?? []).filter((name) => !lists('routes', name))).forEach(warn);
    },
    remove: (id) => this.directory.putDepartment(id, { archived: true }),
  };

  /** Programs alone. People come and go with the identity provider, or by invitation. */
  readonly users: Section = {
    read: async () => {
      const listed = new Set(
        (await this.database.prisma.scimUser.findMany({ select: { userSlug: true } })).map(({ userSlug }) => userSlug),
      );
      const rows = await this.database.prisma.user.findMany({
        where: { archived: false, passwordHash: null, signedInAs: null },
      });
      const programs = rows.filter(({ slug }) => !isMailAddress(slug) && !listed.has(slug));
      return programs.map((row): Entry => [
        row.slug,
        withoutDefaults({ ...row, department: row.departmentSlug }, USER),
      ]);
    },
    check: async (id, given) => {
      const row = await this.database.prisma.user.findUnique({ where: { slug: validate(slugSchema, id) } });
      if (await this.isPerson(id, row))
        throw conflict(
          'not_a_program',
          "This is a person, and the file has only programs. A program's id is no mail address.",
        );
      return [id, withoutDefaults(validate(userSchema, given ?? {}), USER)];
    },
    put: async (id, value, { actor, isPlan }) => {
      const input = validate(userSchema, { ...USER, ...value });
      if (id === actor.user && input.role !== 'admin')
        throw conflict('own_user', 'This would take the role of admin from the user who applies the file.');
      // Someone who has been disabled by hand stays so.
      const isArchived = (await this.directory.findUser(id))?.archived;
      return this.people[isPlan ? 'store' : 'put'](id, { ...input, ...(isArchived && { disabled: false }) }, 'admin');
    },
    remove: async (id, { actor }) => {
      if (id === actor.user) throw conflict('own_user', 'This is the user who applies the file. Add it to the file.');
      return this.people.store(id, { department: (await this.directory.user(id)).department, archived: true }, 'admin');
    },
    needsHoldsOut: () => true,
  };

  /** Whether something of this scope belongs in the file. What is archived, or bound to one key, does not. */
  async keeper(): Promise<(scope: string, subject: string) => boolean> {
    const { department, user } = this.database.prisma;
    const query = { where: { archived: true }, select: { slug: true } };
    const [departments, users] = [await department.findMany(query), await user.findMany(query)].map(
      (rows) => new Set(rows.map(({ slug }) => slug)),
    );
    return (scope, subject) => {
      if (scope === 'user') return !users?.has(subject);
      if (scope === 'department' || scope === 'tag') return !departments?.has(subject.split(':')[0] ?? '');
      return scope !== 'key' && scope !== 'batch';
    };
  }

  async assertOpen(department: string): Promise<void> {
    if ((await this.directory.department(department)).archived) throw notFound('department', department);
  }

  private async isPerson(slug: string, row: Rows.User | null): Promise<boolean> {
    if (isMailAddress(slug) || (row?.passwordHash ?? row?.signedInAs)) return true;
    return (await this.database.prisma.scimUser.count({ where: { userSlug: slug } })) > 0;
  }
}

import { Injectable } from '@nestjs/common';
import {
  type BudgetScope,
  conflict,
  type DepartmentInput,
  type DepartmentQuery,
  type DepartmentView,
  forbidden,
  type List,
  mergeTags,
  notFound,
  ORGANIZATION,
  outranks,
  parseTagSubject,
  type Reach,
  type Role,
  ROLES,
  toList,
  type UserInput,
  type UserQuery,
  type UserView,
} from '@sluice/contracts';
import { containing, Database, type Rows, departmentsOf, statement, usersOf } from '@sluice/database';
import { Policies } from './policies.js';
import { departmentView, hasNeverSignedIn, userView } from './views.js';

/** The same spelling comes first, so that two users who differ only in case both stay reachable. */
const FIND_PEOPLE = statement<{ given: string; slug: string }>(
  'find_people',
  `SELECT given, slug FROM unnest($spellings::text[]) AS given CROSS JOIN LATERAL (
     SELECT slug FROM users WHERE lower(slug) = lower(given) AND (slug = given OR strpos(given, '@') > 0)
     ORDER BY slug <> given, created_at LIMIT 1
   ) found`,
);

const LOCK_NEW_USERS = statement('lock_new_users', `SELECT pg_advisory_xact_lock(hashtext('new users'), 0)`);

function rankOf(disabledBy: string | null): Role {
  return disabledBy === null ? 'member' : (ROLES.find((role) => role === disabledBy) ?? 'admin');
}

function matching(search: string | undefined): { OR?: Record<string, { contains: string; mode: 'insensitive' }>[] } {
  return search === undefined ? {} : { OR: [{ slug: containing(search) }, { name: containing(search) }] };
}

/** Departments and their users. */
@Injectable()
export class Directory {
  constructor(
    private readonly database: Database,
    private readonly policies: Policies,
  ) {}

  async putDepartment(slug: string, input: DepartmentInput): Promise<DepartmentView> {
    const { name, weight, allowed_models: models, max_backlog_jobs: maxBacklogJobs } = input;
    if (
      input.archived &&
      (await this.database.prisma.user.count({ where: { departmentSlug: slug, archived: false } })) > 0
    )
      throw conflict('department_not_empty', 'The department still has users. Move or archive them first.');
    // A plain update of `slug` keeps this one atomic statement when no name is given.
    const values = {
      slug,
      name,
      weight,
      maxBacklogJobs,
      lane: input.lane,
      archived: input.archived,
      managersReadContent: input.managers_read_content,
      labels: input.labels === undefined ? undefined : (mergeTags(input.labels ?? undefined) ?? null),
      retention: input.retention && JSON.stringify(input.retention),
      allowedModels: models === null ? [] : models,
    };
    const row = await this.database.prisma.department.upsert({ where: { slug }, create: values, update: values });
    await this.policies.changed();
    return departmentView(row);
  }

  async department(slug: string, param: string | null = null): Promise<DepartmentView> {
    const row = await this.database.prisma.department.findUnique({ where: { slug } });
    if (!row) throw notFound('department', slug, param);
    return departmentView(row);
  }

  async departments(
    { after, limit, search, archived }: DepartmentQuery,
    { departments }: Reach,
  ): Promise<List<DepartmentView>> {
    const rows = await this.database.prisma.department.findMany({
      where: { slug: { gt: after, in: departments }, archived: archived === 'true', ...matching(search) },
      orderBy: { slug: 'asc' },
      take: limit + 1,
    });
    return toList(rows.map(departmentView), limit);
  }

  /** The first of those that are not archived. */
  async departmentSlugs(most: number): Promise<string[]> {
    const query = { where: { archived: false }, orderBy: { slug: 'asc' }, take: most } as const;
    return (await this.database.prisma.department.findMany(query)).map(({ slug }) => slug);
  }

  /** The department that someone who types this means: "Legal" for `legal`, or its name for `support`. */
  async departmentMeantBy(text: string): Promise<string> {
    const all = await this.database.prisma.department.findMany({ select: { slug: true, name: true } });
    const plain = (one: string): string =>
      one
        .trim()
        .toLowerCase()
        .replace(/[\s_-]+/g, ' ');
    const alike = all.filter(({ slug, name }) => [slug, name ?? slug].some((one) => plain(one) === plain(text)));
    return (alike.length === 1 ? alike[0]?.slug : undefined) ?? text;
  }

  /** By each of these spellings that names a user, that user's id. */
  async idsOf(spellings: string[]): Promise<Map<string, string>> {
    return new Map((await this.database.query(FIND_PEOPLE, { spellings })).map(({ given, slug }) => [given, slug]));
  }

  /** Those of the users who are not disabled. */
  async enabledAmong(spellings: string[]): Promise<string[]> {
    const where = { slug: { in: [...(await this.idsOf(spellings)).values()] }, disabled: false };
    return (await this.database.prisma.user.findMany({ where, select: { slug: true } })).map(({ slug }) => slug);
  }

  async idOf(spelling: string): Promise<string> {
    return (await this.idsOf([spelling])).get(spelling) ?? spelling;
  }

  /** Until the change that calls this ends, nobody else adds a user, perhaps under another spelling. */
  async lockNewUsers(): Promise<void> {
    await this.database.query(LOCK_NEW_USERS);
  }

  async addUsers(users: { slug: string; name: string | null }[], department: string, role: Role): Promise<void> {
    await this.assertOpen(department);
    const data = users.map((user) => ({ ...user, departmentSlug: department, role }));
    await this.database.prisma.user.createMany({ data });
  }

  /** A user stays disabled until someone of the same role or a higher one enables them. */
  async putUser(spelling: string, input: UserInput, by: Role): Promise<UserView> {
    const { user } = this.database.prisma;
    await this.lockNewUsers();
    const slug = await this.idOf(spelling);
    const before = await user.findUnique({ where: { slug } });
    const { department, name, role } = input;
    const disabled = input.archived ? true : input.disabled;
    const archived = input.archived ?? (disabled === false ? false : before?.archived);
    await (archived ? this.department(department, 'department') : this.assertOpen(department));
    if (by !== 'admin' && (input.archived || (role ?? before?.role) !== before?.role))
      throw forbidden('Only an admin can archive a user, or change their role.');
    const isSettled = before?.disabled && outranks(rankOf(before.disabledBy), by);
    if (isSettled && (disabled === false || archived !== before.archived))
      throw forbidden('An admin or the identity provider disabled this user, so only an admin can enable them.');
    const state = disabled === undefined || isSettled ? {} : { disabled, disabledBy: disabled ? by : null };
    const values = { slug, departmentSlug: department, name, role, archived, ...state };
    const row = await user.upsert({ where: { slug }, create: values, update: values });
    await this.policies.changed();
    return (await this.viewer([row]))(row);
  }

  /** A manager may change themselves, and members, but nobody else. */
  async assertMayManage(slug: string, { role, user }: { role: Role; user: string | null }): Promise<void> {
    if (role === 'admin' || slug === user) return;
    const row = await this.database.prisma.user.findUnique({ where: { slug } });
    const theirs = [row?.signedInAs, row?.role].find((one) => one && one !== 'member');
    if (theirs) throw forbidden(`This user has the role "${theirs}", so only an admin can do this.`);
  }

  setPasswordHash(slug: string, passwordHash: string): Promise<Rows.User> {
    return this.database.prisma.user.update({ where: { slug }, data: { passwordHash } });
  }

  async findUser(slug: string): Promise<UserView | null> {
    const row = await this.database.prisma.user.findUnique({ where: { slug } });
    return row && (await this.viewer([row]))(row);
  }

  async user(slug: string, param: string | null = null): Promise<UserView> {
    const user = await this.findUser(slug);
    if (!user) throw notFound('user', slug, param);
    return user;
  }

  async users({ after, limit, department, search, archived }: UserQuery, reach: Reach): Promise<List<UserView>> {
    const rows = await this.database.prisma.user.findMany({
      where: {
        slug: { gt: after },
        departmentSlug: department,
        archived: archived === 'true',
        ...matching(search),
        AND: usersOf(reach),
      },
      orderBy: { slug: 'asc' },
      take: limit + 1,
    });
    return toList(rows.map(await this.viewer(rows)), limit);
  }

  /** What lies outside the reach is not found either, so that its existence stays unknown. */
  async assertExists(scope: BudgetScope, subject: string, reach: Reach): Promise<void> {
    if (scope === 'tag') return this.assertExists('department', parseTagSubject(subject)?.department ?? '', reach);
    const { prisma } = this.database;
    const counts = {
      organization: () => Promise.resolve(Number(subject === ORGANIZATION && !reach.departments)),
      department: () => prisma.department.count({ where: { slug: subject, AND: departmentsOf(reach) } }),
      user: () => prisma.user.count({ where: { slug: subject, AND: usersOf(reach) } }),
      key: () => prisma.apiKey.count({ where: { id: subject, user: usersOf(reach) } }),
    };
    if ((await counts[scope]()) === 0) throw notFound(scope, subject);
  }

  private async viewer(rows: Rows.User[]): Promise<(row: Rows.User) => UserView> {
    const slugs = rows.filter((row) => hasNeverSignedIn(row)).map(({ slug }) => slug);
    const invitations =
      slugs.length === 0 ? [] : await this.database.prisma.invitation.findMany({ where: { userSlug: { in: slugs } } });
    const ends = new Map(invitations.map(({ userSlug, expiresAt }) => [userSlug, expiresAt]));
    return (row) => userView(row, ends.get(row.slug));
  }

  private async assertOpen(department: string): Promise<void> {
    if ((await this.department(department, 'department')).archived)
      throw conflict(
        'department_archived',
        `The department "${department}" is archived. Restore it, or choose another.`,
      );
  }
}

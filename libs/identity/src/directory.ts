import { Injectable } from '@nestjs/common';
import {
  type DepartmentInput,
  type DepartmentView,
  type List,
  notFound,
  ORGANIZATION,
  type PageQuery,
  type Scope,
  toList,
  type UserInput,
  type UserQuery,
  type UserView,
} from '@sluice/contracts';
import { Database, type Rows } from '@sluice/database';
import { Policies } from './policies.js';

/** Departments and their users. */
@Injectable()
export class Directory {
  constructor(
    private readonly database: Database,
    private readonly policies: Policies,
  ) {}

  async putDepartment(slug: string, input: DepartmentInput): Promise<DepartmentView> {
    const { name, weight, allowed_models: models, max_backlog_jobs: maxBacklogJobs } = input;
    // A plain update of `slug` keeps this one atomic statement when no name is given.
    const values = { slug, name, weight, maxBacklogJobs, allowedModels: models === null ? [] : models };
    const row = await this.database.prisma.department.upsert({ where: { slug }, create: values, update: values });
    await this.policies.changed();
    return departmentView(row);
  }

  async department(slug: string, param: string | null = null): Promise<DepartmentView> {
    const row = await this.database.prisma.department.findUnique({ where: { slug } });
    if (!row) throw notFound('department', slug, param);
    return departmentView(row);
  }

  async departments({ after, limit }: PageQuery): Promise<List<DepartmentView>> {
    const rows = await this.database.prisma.department.findMany({
      where: { slug: { gt: after } },
      orderBy: { slug: 'asc' },
      take: limit + 1,
    });
    return toList(rows.map(departmentView), limit);
  }

  async putUser(slug: string, { department, name }: UserInput): Promise<UserView> {
    await this.department(department, 'department');
    const values = { slug, departmentSlug: department, name };
    return userView(await this.database.prisma.user.upsert({ where: { slug }, create: values, update: values }));
  }

  async user(slug: string, param: string | null = null): Promise<UserView> {
    const row = await this.database.prisma.user.findUnique({ where: { slug } });
    if (!row) throw notFound('user', slug, param);
    return userView(row);
  }

  async users({ after, limit, department }: UserQuery): Promise<List<UserView>> {
    const rows = await this.database.prisma.user.findMany({
      where: { slug: { gt: after }, departmentSlug: department },
      orderBy: { slug: 'asc' },
      take: limit + 1,
    });
    return toList(rows.map(userView), limit);
  }

  /** A budget on a misspelt name would limit nobody, so the subject must exist. */
  async assertExists(scope: Scope, subject: string): Promise<void> {
    if (scope === 'department') await this.department(subject);
    if (scope === 'user') await this.user(subject);
    if (scope === 'organization' && subject !== ORGANIZATION) throw notFound('organization', subject);
    if (scope === 'key' && !(await this.database.prisma.apiKey.count({ where: { id: subject } }))) {
      throw notFound('key', subject);
    }
  }
}

function departmentView({
  slug,
  name,
  weight,
  allowedModels,
  maxBacklogJobs,
  createdAt,
}: Rows.Department): DepartmentView {
  return {
    id: slug,
    object: 'department',
    name,
    weight,
    allowed_models: allowedModels.length === 0 ? null : allowedModels,
    max_backlog_jobs: maxBacklogJobs,
    created_at: createdAt.toISOString(),
  };
}

function userView({ slug, departmentSlug, name, createdAt }: Rows.User): UserView {
  return { id: slug, object: 'user', department: departmentSlug, name, created_at: createdAt.toISOString() };
}

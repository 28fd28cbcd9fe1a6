import { Body, Get, Param, Put, Query, Req } from '@nestjs/common';
import { BudgetDefaults } from '@sluice/budgets';
import {
  type DepartmentInput,
  departmentInputSchema,
  departmentSchema,
  type DepartmentView,
  type List,
  listSchema,
  type PageQuery,
  pageQuerySchema,
  type Reach,
  slugSchema,
  type UserInput,
  userInputSchema,
  type UserQuery,
  userQuerySchema,
  userSchema,
  type UserView,
} from '@sluice/contracts';
import { Directory } from '@sluice/identity';
import type { FastifyRequest } from 'fastify';
import { Audited } from '../../http/audit-trail.js';
import { CurrentReach } from '../../http/authentication.js';
import { AdminController, Answers } from '../../http/openapi.js';
import { Allow } from '../../http/roles.js';

const slugParam = { schema: slugSchema };

@AdminController('', 'people and keys')
export class PeopleController {
  constructor(
    private readonly directory: Directory,
    private readonly defaults: BudgetDefaults,
  ) {}

  @Put('departments/:slug')
  @Audited((find, { slug = '' }) => find(Directory).department(slug))
  @Answers('Create or change a department', departmentSchema)
  putDepartment(
    @Param('slug', slugParam) slug: string,
    @Body({ schema: departmentInputSchema }) input: DepartmentInput,
  ): Promise<DepartmentView> {
    return this.directory.putDepartment(slug, input);
  }

  @Get('departments/:slug')
  @Allow('finance', 'manager')
  @Answers('Read a department', departmentSchema)
  async department(@Param('slug', slugParam) slug: string, @CurrentReach() reach: Reach): Promise<DepartmentView> {
    await this.directory.assertExists('department', slug, reach);
    return this.directory.department(slug);
  }

  @Get('departments')
  @Allow('finance', 'manager')
  @Answers('List departments', listSchema(departmentSchema))
  departments(
    @Query({ schema: pageQuerySchema }) query: PageQuery,
    @CurrentReach() reach: Reach,
  ): Promise<List<DepartmentView>> {
    return this.directory.departments(query, reach);
  }

  /** A manager cannot create a user, since its name may be that of someone who has yet to sign in. */
  @Put('users/:slug')
  @Allow('manager')
  @Audited((find, { slug = '' }) => find(Directory).user(slug))
  @Answers('Create or change a user', userSchema)
  async putUser(
    @Param('slug', slugParam) slug: string,
    @Body({ schema: userInputSchema }) input: UserInput,
    @Req() { actor, reach }: FastifyRequest,
  ): Promise<UserView> {
    if (reach.of !== 'everyone') {
      await this.directory.assertExists('user', slug, reach);
      await this.directory.assertExists('department', input.department, reach);
      await this.directory.assertMayManage(slug, actor);
    }
    const user = await this.directory.putUser(slug, input, actor.role);
    await this.defaults.applyTo(slug);
    return user;
  }

  @Get('users/:slug')
  @Allow('finance', 'manager', 'member')
  @Answers('Read a user', userSchema)
  async user(@Param('slug', slugParam) slug: string, @CurrentReach() reach: Reach): Promise<UserView> {
    await this.directory.assertExists('user', slug, reach);
    return this.directory.user(slug);
  }

  @Get('users')
  @Allow('finance', 'manager', 'member')
  @Answers('List users', listSchema(userSchema))
  users(@Query({ schema: userQuerySchema }) query: UserQuery, @CurrentReach() reach: Reach): Promise<List<UserView>> {
    return this.directory.users(query, reach);
  }
}

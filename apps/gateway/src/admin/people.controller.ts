import { Body, Get, Param, Put, Query } from '@nestjs/common';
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
  slugSchema,
  type UserInput,
  userInputSchema,
  type UserQuery,
  userQuerySchema,
  userSchema,
  type UserView,
  type Viewer,
} from '@sluice/contracts';
import { Directory } from '@sluice/identity';
import { Audited } from '../http/audit-trail.js';
import { AdminController, Answers } from '../http/openapi.js';
import { Allow, Reach } from '../http/roles.js';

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
  async department(@Param('slug', slugParam) slug: string, @Reach() viewer: Viewer): Promise<DepartmentView> {
    await this.directory.assertExists('department', slug, viewer);
    return this.directory.department(slug);
  }

  @Get('departments')
  @Allow('finance', 'manager')
  @Answers('List departments', listSchema(departmentSchema))
  departments(
    @Query({ schema: pageQuerySchema }) query: PageQuery,
    @Reach() viewer: Viewer,
  ): Promise<List<DepartmentView>> {
    return this.directory.departments(query, viewer);
  }

  /** A manager cannot create a user, since its name may be that of someone who has yet to sign in. */
  @Put('users/:slug')
  @Allow('manager')
  @Audited((find, { slug = '' }) => find(Directory).user(slug))
  @Answers('Create or change a user', userSchema)
  async putUser(
    @Param('slug', slugParam) slug: string,
    @Body({ schema: userInputSchema }) input: UserInput,
    @Reach() viewer: Viewer,
  ): Promise<UserView> {
    if (viewer.departments) {
      await this.directory.assertExists('user', slug, viewer);
      await this.directory.assertExists('department', input.department, viewer);
    }
    const user = await this.directory.putUser(slug, input);
    await this.defaults.applyTo(slug);
    return user;
  }

  @Get('users/:slug')
  @Allow('finance', 'manager', 'member')
  @Answers('Read a user', userSchema)
  async user(@Param('slug', slugParam) slug: string, @Reach() viewer: Viewer): Promise<UserView> {
    await this.directory.assertExists('user', slug, viewer);
    return this.directory.user(slug);
  }

  @Get('users')
  @Allow('finance', 'manager', 'member')
  @Answers('List users', listSchema(userSchema))
  users(@Query({ schema: userQuerySchema }) query: UserQuery, @Reach() viewer: Viewer): Promise<List<UserView>> {
    return this.directory.users(query, viewer);
  }
}

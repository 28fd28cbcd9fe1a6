import { Body, Get, Param, Put, Query, Req } from '@nestjs/common';
import {
  asObject,
  type DepartmentInput,
  departmentInputSchema,
  type DepartmentQuery,
  departmentQuerySchema,
  departmentSchema,
  type DepartmentView,
  forbidden,
  type List,
  listSchema,
  orView,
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
import { ModelSearch } from '@sluice/routing';
import type { FastifyRequest } from 'fastify';
import { People } from '@sluice/access';
import { Audited } from '../../http/access/audit-trail.js';
import { CurrentReach } from '../../http/access/authentication.js';
import { AdminController, Answers } from '../../http/openapi.js';
import { Allow } from '../../http/access/roles.js';

const slugParam = { schema: slugSchema };

@AdminController('', 'people and keys')
export class PeopleController {
  constructor(
    private readonly directory: Directory,
    private readonly people: People,
    private readonly models: ModelSearch,
  ) {}

  @Put('departments/:slug')
  @Audited((find, { slug = '' }) => find(Directory).department(slug))
  @Answers('Create or change a department', departmentSchema)
  async putDepartment(
    @Param('slug', slugParam) slug: string,
    @Body({ schema: orView(departmentInputSchema, departmentInputSchema.unwrap(), departmentSchema) })
    input: DepartmentInput,
  ): Promise<DepartmentView> {
    const department = await this.directory.putDepartment(slug, input);
    return input.allowed_models
      ? { ...department, warnings: this.models.warningsFor(input.allowed_models) }
      : department;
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
    @Query({ schema: departmentQuerySchema }) query: DepartmentQuery,
    @CurrentReach() reach: Reach,
  ): Promise<List<DepartmentView>> {
    return this.directory.departments(query, reach);
  }

  /** A manager cannot create a user, since its name may be that of someone who has yet to sign in. */
  @Put('users/:slug')
  @Allow('manager')
  @Audited(async (find, { slug = '' }) => find(Directory).user(await find(Directory).idOf(slug)))
  @Answers('Create or change a user', userSchema)
  async putUser(
    @Param('slug', slugParam) slug: string,
    @Body({ schema: orView(userInputSchema, userInputSchema, userSchema) }) input: UserInput,
    @Req() { actor, reach, body }: FastifyRequest,
  ): Promise<UserView> {
    if (reach.of !== 'everyone') {
      await this.directory.assertExists('user', slug, reach);
      await this.directory.assertExists('department', input.department, reach);
      await this.directory.assertMayManage(slug, actor);
      if (input.forget_sign_on) throw forbidden('Only an admin can let another account sign in as a user.');
    }
    // A view that is sent back must not change who has disabled the user.
    const isAsShown = input.disabled && asObject(body).disabled_by != null;
    return this.people.put(slug, isAsShown ? { ...input, disabled: undefined } : input, actor.role);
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

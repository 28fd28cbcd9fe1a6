import { Body, Get, Param, Put, Query } from '@nestjs/common';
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
} from '@sluice/contracts';
import { Directory } from '@sluice/identity';
import { AdminController, Answers } from '../http/openapi.js';

const slugParam = { schema: slugSchema };

@AdminController('', 'people and keys')
export class PeopleController {
  constructor(private readonly directory: Directory) {}

  @Put('departments/:slug')
  @Answers('Create or change a department', departmentSchema)
  putDepartment(
    @Param('slug', slugParam) slug: string,
    @Body({ schema: departmentInputSchema }) input: DepartmentInput,
  ): Promise<DepartmentView> {
    return this.directory.putDepartment(slug, input);
  }

  @Get('departments/:slug')
  @Answers('Read a department', departmentSchema)
  department(@Param('slug', slugParam) slug: string): Promise<DepartmentView> {
    return this.directory.department(slug);
  }

  @Get('departments')
  @Answers('List departments', listSchema(departmentSchema))
  departments(@Query({ schema: pageQuerySchema }) query: PageQuery): Promise<List<DepartmentView>> {
    return this.directory.departments(query);
  }

  @Put('users/:slug')
  @Answers('Create or change a user', userSchema)
  putUser(
    @Param('slug', slugParam) slug: string,
    @Body({ schema: userInputSchema }) input: UserInput,
  ): Promise<UserView> {
    return this.directory.putUser(slug, input);
  }

  @Get('users/:slug')
  @Answers('Read a user', userSchema)
  user(@Param('slug', slugParam) slug: string): Promise<UserView> {
    return this.directory.user(slug);
  }

  @Get('users')
  @Answers('List users', listSchema(userSchema))
  users(@Query({ schema: userQuerySchema }) query: UserQuery): Promise<List<UserView>> {
    return this.directory.users(query);
  }
}

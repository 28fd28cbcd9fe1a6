import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor } from '@nestjs/common';
import { asObject, isText, slugSchema } from '@sluice/contracts';
import { Directory } from '@sluice/identity';
import type { FastifyRequest } from 'fastify';
import type { Observable } from 'rxjs';

type Fields = Record<string, unknown>;

/** Gives every admin endpoint a person's own id, however their address was spelt, and a filter the department that it means. */
@Injectable()
export class Spellings implements NestInterceptor {
  constructor(private readonly directory: Directory) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const http = context.switchToHttp().getRequest<FastifyRequest>();
    const [params, query, body] = [http.params as Fields, http.query as Fields, asObject(http.body)];
    const route = http.routeOptions.url ?? '';
    const people: [Fields, string, boolean][] = [
      [params, 'slug', route.startsWith('/admin/v1/users/')],
      [params, 'subject', params.scope === 'user'],
      [query, 'user', true],
      [query, 'parent', query.scope === 'key'],
      // In a chat, `user` is the caller's own end user.
      [body, 'user', !route.endsWith('/chat')],
    ];
    for (const [fields, name, isPerson] of people) {
      const spelling = isPerson && slugSchema.safeParse(fields[name]).data;
      if (spelling && spelling.includes('@')) fields[name] = await this.directory.idOf(spelling);
    }
    if (isText(query.department)) query.department = await this.directory.departmentMeantBy(query.department);
    return next.handle();
  }
}

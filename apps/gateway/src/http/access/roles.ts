import { applyDecorators, type CanActivate, type ExecutionContext, Injectable, SetMetadata } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { ApiExtension } from '@nestjs/swagger';
import { forbidden, type Role } from '@sluice/contracts';
import type { FastifyReply } from 'fastify';

const ROLES_KEY = 'roles';

/** The roles that may use an endpoint besides the admin. The endpoint must keep each to its `Reach`. */
export function Allow(...roles: Role[]): MethodDecorator {
  return applyDecorators(SetMetadata(ROLES_KEY, roles), ApiExtension('x-roles', ['admin', ...roles]));
}

/** Denies by default: an endpoint that names no role is the admin's alone. */
@Injectable()
export class RoleGuard implements CanActivate {
  constructor(private readonly reflector: Reflector) {}

  canActivate(context: ExecutionContext): boolean {
    const reply = context.switchToHttp().getResponse<FastifyReply>();
    reply.raw.setHeader('cache-control', 'no-store');
    const { role } = reply.request.actor;
    if (role === 'admin' || this.reflector.get<Role[] | undefined>(ROLES_KEY, context.getHandler())?.includes(role))
      return true;
    throw forbidden(`The role "${role}" may not do this.`);
  }
}

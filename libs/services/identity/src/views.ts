import { type DepartmentView, type KeyView, parseTags, type Role, type UserView } from '@sluice/contracts';
import type { Rows } from '@sluice/database';

export function departmentView({
  slug,
  name,
  weight,
  allowedModels,
  maxBacklogJobs,
  retention,
  lane,
  archived,
  managersReadContent,
  createdAt,
}: Rows.Department): DepartmentView {
  return {
    id: slug,
    object: 'department',
    name,
    weight,
    lane: lane === 'economy' ? lane : 'direct',
    allowed_models: allowedModels.length === 0 ? null : allowedModels,
    max_backlog_jobs: maxBacklogJobs,
    managers_read_content: managersReadContent,
    archived,
    retention: JSON.parse(retention ?? '{}') as DepartmentView['retention'],
    created_at: createdAt.toISOString(),
  };
}

export function userView(row: Rows.User): UserView {
  return {
    id: row.slug,
    object: 'user',
    department: row.departmentSlug,
    name: row.name,
    disabled: row.disabled,
    archived: row.archived,
    role: row.role as Role,
    single_sign_on_role: row.signedInAs as Role | null,
    has_password: row.passwordHash !== null,
    created_at: row.createdAt.toISOString(),
  };
}

export function keyView({
  id,
  userSlug,
  name,
  hint,
  allowedModels,
  createdAt,
  expiresAt,
  revokedAt,
  lastUsedAt,
  tags,
}: Rows.ApiKey): KeyView {
  return {
    id,
    object: 'key',
    user: userSlug,
    name,
    hint,
    allowed_models: allowedModels.length === 0 ? null : allowedModels,
    created_at: createdAt.toISOString(),
    expires_at: expiresAt?.toISOString() ?? null,
    revoked_at: revokedAt?.toISOString() ?? null,
    last_used_at: lastUsedAt?.toISOString() ?? null,
    tags: parseTags(tags),
  };
}

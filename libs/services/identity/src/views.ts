import { type DepartmentView, type KeyView, now, parseTags, type Role, type UserView } from '@sluice/contracts';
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
  labels,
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
    labels: parseTags(labels),
    archived,
    retention: JSON.parse(retention ?? '{}') as DepartmentView['retention'],
    created_at: createdAt.toISOString(),
  };
}

function statusOf(row: Rows.User, invitedUntil: Date | undefined): UserView['status'] {
  if (row.archived || row.disabled) return row.archived ? 'archived' : 'disabled';
  if (!invitedUntil || !hasNeverSignedIn(row)) return 'active';
  return invitedUntil > now() ? 'invited' : 'invitation_expired';
}

export function hasNeverSignedIn({ passwordHash, signedInAs }: Rows.User): boolean {
  return passwordHash === null && signedInAs === null;
}

export function userView(row: Rows.User, invitedUntil: Date | undefined): UserView {
  return {
    id: row.slug,
    object: 'user',
    department: row.departmentSlug,
    name: row.name,
    status: statusOf(row, invitedUntil),
    disabled: row.disabled,
    disabled_by: row.disabledBy,
    archived: row.archived,
    role: row.role as Role,
    single_sign_on_role: row.signedInAs as Role | null,
    has_password: row.passwordHash !== null,
    created_at: row.createdAt.toISOString(),
  };
}

export function endOfLife(issuedMs: number, maxKeyDays = Infinity): number {
  return issuedMs + maxKeyDays * 86_400_000;
}

export function keyView(row: Rows.ApiKey, status: KeyView['status'], maxKeyDays: number | undefined): KeyView {
  const lifeMs = row.kind === 'trust' ? Infinity : endOfLife((row.rotatedAt ?? row.createdAt).getTime(), maxKeyDays);
  const endMs = Math.min(row.expiresAt?.getTime() ?? Infinity, lifeMs);
  return {
    id: row.id,
    object: 'key',
    user: row.userSlug,
    name: row.name,
    status,
    kind: row.kind as KeyView['kind'],
    manages: row.manages,
    hint: row.hint,
    allowed_models: row.allowedModels.length === 0 ? null : row.allowedModels,
    created_at: row.createdAt.toISOString(),
    expires_at: endMs === Infinity ? null : new Date(endMs).toISOString(),
    revoked_at: row.revokedAt?.toISOString() ?? null,
    last_used_at: row.lastUsedAt?.toISOString() ?? null,
    tags: parseTags(row.tags),
  };
}

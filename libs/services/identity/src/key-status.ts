/** SQL for whether the key `k` of the user `u` works, and if not why. Authentication and the key's view both go by it. */
export const KEY_STATUS_SQL = `CASE
    WHEN k.revoked_at IS NOT NULL THEN 'revoked'
    WHEN k.expires_at <= now()
      OR (k.kind <> 'trust' AND coalesce(k.rotated_at, k.created_at) <= now() - $maxKeyDays::int * interval '24 h') THEN 'expired'
    WHEN u.disabled THEN 'user_disabled'
    WHEN k.kind <> 'trust' AND u.signed_in_as IS NOT NULL AND u.signed_in_at <= now() - $signInDays::int * interval '24 h' THEN 'needs_sign_in'
    ELSE 'active'
  END`;

import { ORGANIZATION } from '@sluice/contracts';

/** Joins a row that has `department`, `user_slug`, `key_id`, `group_id` and `tag_subjects` to the accounts that it counts towards. */
export const EACH_ACCOUNT = `JOIN LATERAL (
  VALUES ('organization', '${ORGANIZATION}'), ('department', department), ('user', user_slug), ('key', key_id),
    ('batch', group_id)
  UNION ALL SELECT 'tag', unnest(string_to_array(tag_subjects, E'\\n')) WHERE tag_subjects IS NOT NULL
) AS account(scope, subject) ON subject IS NOT NULL`;

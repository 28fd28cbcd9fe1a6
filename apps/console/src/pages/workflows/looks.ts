import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useId } from 'react';
import { answerOf, ONCE } from '../../api';

export const RUN = '/admin/v1/runs/{id}';

/** Each look at content goes into the audit log, so it is read once for each `key`, and never shown from memory. */
export function useLook<Data>(read: () => Promise<{ data?: Data }>, key: unknown[] = []): UseQueryResult<Data> {
  return useQuery({ queryKey: ['look', useId(), ...key], queryFn: () => answerOf(read()), ...ONCE, gcTime: 0 });
}

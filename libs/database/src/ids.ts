import { v7 } from 'uuid';

/** An id that sorts by time of creation, which keeps indexes compact and lets lists page by id. */
export function newId(prefix: string): string {
  return prefix + v7().replaceAll('-', '');
}

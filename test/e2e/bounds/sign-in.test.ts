import { describe, expect, test } from '@jest/globals';
import { times } from '../../support/eventually.js';
import { anonymous, newPerson, PASSWORD } from '../../support/people.js';
import { useStack } from '../../support/use-stack.js';

describe('Many sign-ins at once from one address', () => {
  const stack = useStack('embedded');
  const signIn = async (password: string) =>
    (await anonymous(stack).send('POST', '/sign-in-with-password', { user: 'staff@example.com', password })).status;

  test('lock nobody out if they are right, and gain nothing if they are guesses', async () => {
    await newPerson(stack, 'staff@example.com', 'office');
    expect(await Promise.all(times(25, () => signIn(PASSWORD)))).toEqual(times(25, () => 200));
    const guesses = await Promise.all(times(15, (at) => signIn(`guess number ${at}`)));
    expect(guesses.sort()).toEqual([...times(10, () => 401), ...times(5, () => 429)]);
    expect(await signIn(PASSWORD)).toBe(429);
  });
});

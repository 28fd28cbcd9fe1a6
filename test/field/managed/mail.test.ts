import { afterAll, expect, test } from '@jest/globals';
import { eventually } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { useStack } from '../../support/use-stack.js';
import { Postfix } from '../support/postfix.js';

describeNeeding(['postfix'], 'Mail through Postfix', () => {
  const postfix = new Postfix();
  const stack = useStack('embedded', async () => {
    const { port } = await postfix.start({ relays: false });
    return { env: { SLUICE_SMTP_URL: `smtp://127.0.0.1:${port}`, SLUICE_MAIL_FROM: 'Sluice <sluice@example.com>' } };
  });
  afterAll(() => postfix.stop());
  const doctor = async () => /^(\S+) +Mail +(.*)/m.exec((await stack.command(['doctor'])).stdout).slice(1);
  const mails = () => stack.sql('SELECT error, next_at IS NULL AS "isGivenUp" FROM mails');

  test('a refusal to relay fails the doctor and loses no invitation, and only an unknown recipient is final', async () => {
    expect(await doctor()).toEqual([
      'FAIL',
      expect.stringMatching(/554 5\.7\.1.*Relay access denied.*Have the server relay/),
    ]);
    await stack.admin.put('/departments/legal');
    await stack.admin.post('/invitations', { people: 'outside@example.org', department: 'legal' });
    await eventually(async () =>
      expect(await mails()).toEqual([{ error: expect.stringContaining('5.7.1'), isGivenUp: false }]),
    );

    await postfix.start({ relays: true });
    await eventually(async () => expect(await mails()).toEqual([]), 60_000);
    expect(await doctor()).toEqual(['ok', expect.stringContaining('outside@example.org')]);
    await eventually(() => expect(postfix.queuedCount).toBe(1));

    await stack.admin.post('/invitations', { people: 'unknown@example.net', department: 'legal' });
    await eventually(async () =>
      expect(await mails()).toEqual([{ error: expect.stringContaining('5.1.1'), isGivenUp: true }]),
    );
  });
});

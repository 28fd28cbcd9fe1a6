import { expect, test } from '@jest/globals';
import { useBrowser } from '../../support/browser.js';
import { chat } from '../../support/client.js';
import { findingsOn, signedInAs } from '../../support/console.js';
import { eventually, times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { useReceiver } from '../../support/servers/receiver.js';
import { useStack } from '../../support/use-stack.js';

describeNeeding(['chromium'], "The console's deliveries", () => {
  const stack = useStack('embedded');
  const [openPage, receiver] = [useBrowser(), useReceiver()];

  test('an admin sends all that have failed again', async () => {
    const caller = await stack.caller();
    receiver.handlers['/down'] = (response, count) => response.writeHead(count > 2 ? 200 : 410).end();
    await Promise.all(times(2, () => caller.run(chat(), { webhook_url: receiver.url('/down') })));
    const allAre = (status) =>
      eventually(async () => expect((await caller.get(`/webhooks/deliveries?status=${status}`)).data).toHaveLength(2));
    await allAre('failed');

    const user = await signedInAs(stack, openPage, 'admin@example.com', 'admin');
    await user.page.goto(`${stack.url}/console/webhooks`);
    await user.page.getByRole('button', { name: 'Send all failed again' }).click();
    await user.page.getByText('2 deliveries are being sent again.').waitFor();
    await allAre('delivered');
    expect(await findingsOn(user.page, 'deliveries')).toEqual([]);
  });
});

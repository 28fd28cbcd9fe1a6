import { expect, test } from '@jest/globals';
import { isBadRecipient } from './mail-server.js';

test.each([
  ['550 5.1.1 <a@example.com>: Recipient address rejected: User unknown', true],
  ['550 5.1.10 RESOLVER.ADR.RecipientNotFound', true],
  ['550 <author@example.com>: no such user', true],
  ['554 5.7.1 <a@example.com>: Relay access denied', false],
  ['550 5.1.8 Access denied, bad outbound sender', false],
  ['550 5.1.0 <sluice@example.com>: Sender address rejected', false],
  ['550 relay not permitted', false],
  ['530 Authentication required', false],
  ['552 5.2.2 Mailbox full', false],
  ['450 4.1.1 User unknown', false],
])('%s is final: %s', (response, isFinal) => {
  expect(isBadRecipient({ command: 'RCPT TO', response, responseCode: Number.parseInt(response) })).toBe(isFinal);
});

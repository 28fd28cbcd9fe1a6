import { expect, test } from '@jest/globals';
import { readAddressList } from './address-list.js';

test.each([
  ['a@example.com, b@example.com;c@example.com\r\n\r\n', ['a@example.com', 'b@example.com', 'c@example.com']],
  ['"One, User" <a@example.com>; User Two <b@example.com>', ['a@example.com One, User', 'b@example.com User Two']],
  ['User\tOne\ta@example.com\nb@example.com\tUser Two', ['a@example.com User One', 'b@example.com User Two']],
  ["mailto:a@example.com\n'b@example.com'.", ['a@example.com', 'b@example.com']],
  ['cara.firm.test, Dan Li <dan@firm.test>', ['cara.firm.test', 'dan@firm.test Dan Li']],
  ['cara.firm.test dan@firm.test', ['cara.firm.test', 'dan@firm.test']],
  ['fay@firm.test (Fay Wong); gus@firm.test', ['fay@firm.test Fay Wong', 'gus@firm.test']],
  [
    'To: a@example.com b@example.com\nCc: J.R. Two <c@example.com> D <d@example.com>',
    ['a@example.com', 'b@example.com', 'c@example.com J.R. Two', 'd@example.com D'],
  ],
  ['a@example.com <a@example.com>; "b@example.com" <b@example.com>', ['a@example.com', 'b@example.com']],
  ['a@example.com, someone, b@example.com', ['a@example.com', 'someone', 'b@example.com']],
  ['Fay <fay@firm.test, Gus <gus@firm.test>, hal@firm.test', ['fay@firm.test', 'gus@firm.test', 'hal@firm.test']],
  ['Fay Wong (fay@firm.test), Gus Li (gus@firm.test)', ['fay@firm.test Fay Wong', 'gus@firm.test Gus Li']],
  ['Fay Wong [mailto:fay@firm.test]\n[gus@firm.test]', ['fay@firm.test Fay Wong', 'gus@firm.test']],
  ['Jill St.John <j@firm.test>', ['j@firm.test Jill St.John']],
  ['no address\nhalf@', ['no address', 'half@']],
])('%j is read', (text, people) => {
  expect(readAddressList(text).map(({ address, name }) => [address, name].join(' ').trim())).toEqual(people);
});

import { describe } from '@jest/globals';
import { useStack } from '../../support/use-stack.js';
import { testCommand } from './command.js';
import { testEntries } from './entries.js';
import { testOwners } from './owners.js';

describe('Collections on the embedded Postgres', () => {
  const stack = useStack('embedded');
  testEntries(stack);
  testOwners(stack);
  testCommand(stack);
});

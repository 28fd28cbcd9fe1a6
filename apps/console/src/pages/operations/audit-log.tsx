import { Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, KEEP_LAST, type Schemas } from '../../api';
import { dateTime, words } from '../../format';
import { Dialog } from '../../parts/actions';
import { TextFilter, useFilters } from '../../parts/filters';
import { Facts, Hint, Json, Page, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';

type Entry = Schemas['AuditEntry'];

function verbOf({ action, before, target }: Entry): string {
  if (action === 'POST') return target.includes('/') ? 'Ran' : 'Added to';
  const verbs: Record<string, string> = {
    PUT: before ? 'Changed' : 'Set',
    PATCH: 'Changed',

    DELETE: 'Removed',
    VIEW: 'Viewed',
    'SIGN IN': 'Began a',
    'SET PASSWORD': 'Set a password, and began a',
  };
  return verbs[action] ?? action;
}

function Details({ entry }: { entry: Entry }): ReactNode {
  return (
    <Stack gap="xs">
      <Facts
        facts={{
          Who: `${entry.actor} (${entry.role})`,
          Key: entry.key_id,
          From: entry.address,
          Outcome: words(entry.outcome),
          When: entry.at,
        }}
      />
      {Object.entries({ Request: entry.input, Before: entry.before, After: entry.after }).map(
        ([name, value]) =>
          value !== null && (
            <div key={name}>
              <Hint>{name}</Hint>
              <Json value={value} />
            </div>
          ),
      )}
    </Stack>
  );
}

export function AuditLog(): ReactNode {
  const [{ search }] = useFilters();
  const paging = usePaging(search);
  const query = api.useQuery(
    'get',
    '/admin/v1/audit-log',
    { params: { query: { search, ...paging.query } } },
    KEEP_LAST,
  );
  return (
    <Page title="Audit log" hint="Every change, and every look at a prompt. Entries cannot be changed or removed.">
      <Panel>
        <TextFilter name="search" placeholder="A person, or what was changed" maw={260} />
        <PagedTable
          label="Audit log"
          query={query}
          paging={paging}
          empty="No entries match."
          columns={[
            {
              title: 'Who',
              cell: (entry) => (
                <>
                  {entry.actor}
                  <Hint>
                    <span className="figure">{dateTime(entry.at)}</span>
                  </Hint>
                </>
              ),
            },
            {
              title: 'What',
              cell: (entry) => (
                <span className="prose">
                  {verbOf(entry)} {entry.target.replaceAll('/', ' / ')}
                  {entry.error_code && (
                    <Hint>
                      {words(entry.outcome)}: {entry.error_code}
                    </Hint>
                  )}
                </span>
              ),
            },
            {
              title: 'More',
              right: true,
              cell: (entry) => (
                <Dialog label="Details" title={entry.target} wide>
                  {() => <Details entry={entry} />}
                </Dialog>
              ),
            },
          ]}
        />
      </Panel>
    </Page>
  );
}

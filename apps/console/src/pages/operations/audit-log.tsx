import type { ReactNode } from 'react';
import { useAddress } from '../../address';
import { api, type Schemas } from '../../api';
import { dateTime, withTimes, words } from '../../format';
import { TextFilter } from '../../parts/filters';
import { Hint, Page, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { Status } from '../../parts/tag';

type Entry = Schemas['AuditEntry'];

const MAX_UNFOLDED = 3;

function Changes({ changes }: Pick<Entry, 'changes'>): ReactNode {
  const lines = changes.map(({ field, before, after }) => {
    const how = before === null ? after : after === null ? `was ${before}` : `from ${before} to ${after}`;
    return <Hint key={field}>{withTimes(`${words(field)}: ${how ?? ''}`)}</Hint>;
  });
  if (lines.length <= MAX_UNFOLDED) return lines;
  return (
    <details>
      <summary>{lines.length} fields</summary>
      {lines}
    </details>
  );
}

export function AuditLog(): ReactNode {
  const { search } = useAddress().filters;
  const paging = usePaging();
  // A search can read the whole log.
  const options = search === undefined ? {} : ({ refetchInterval: false } as const);
  const query = api.useQuery('get', '/admin/v1/audit-log', { params: { query: { search, ...paging.query } } }, options);
  return (
    <Page title="Audit log" hint="Every change, and every look at a prompt. Entries cannot be changed or removed.">
      <Panel>
        <TextFilter name="search" placeholder="A person, or a thing's name" maw={260} />
        <PagedTable
          label="Audit log"
          query={query}
          paging={paging}
          empty="No entries match."
          columns={[
            { title: 'When', cell: ({ at }) => <Hint>{dateTime(at)}</Hint> },
            {
              title: 'What',
              cell: ({ summary, changes }) => (
                <div className="prose">
                  {summary}
                  <Changes changes={changes} />
                </div>
              ),
            },
            { title: 'Outcome', minor: true, cell: ({ outcome }) => <Status value={outcome} /> },
            {
              title: 'From',
              minor: true,
              cell: ({ role, address, key_id: keyId }) => (
                <Hint>{[`${words(role)}, at ${address}`, keyId].filter(Boolean).join('\n')}</Hint>
              ),
            },
          ]}
        />
      </Panel>
    </Page>
  );
}

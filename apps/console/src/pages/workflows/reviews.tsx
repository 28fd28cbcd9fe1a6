import { Anchor, Stack } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Link } from 'react-router';
import { useAddress } from '../../address';
import { api, type Schemas } from '../../api';
import { dateTime, shortId, words } from '../../format';
import { Empty, Loaded, Page, Panel } from '../../parts/layout';
import { usePaging } from '../../parts/table';
import { useSession } from '../../session';
import { WaitForm } from './wait-form';

type Review = Schemas['Review'];

const REVIEWS = '/admin/v1/reviews';
const MAX_COUNTED = 9;

/** For the navigation. */
export function ReviewCount(): ReactNode {
  const options = { enabled: useSession().user !== null, refetchInterval: 60_000 };
  const { data: list } = api.useQuery('get', REVIEWS, { params: { query: { limit: MAX_COUNTED } } }, options);
  if (!list?.data.length) return null;
  const count = `${list.data.length}${list.has_more ? '+' : ''}`;
  return <span className="count" role="img" aria-label={`${count} waiting`} data-count={count} />;
}

function ReviewCards({
  open,
  empty,
  reload,
}: {
  open: Review[];
  empty: string;
  reload: () => Promise<unknown>;
}): ReactNode {
  // A card that has been seen keeps its place while the list changes, or another's button could move under the pointer.
  const [cards, setCards] = useState(open);
  const [gone, setGone] = useState<string[]>([]);
  const added = open.filter(({ id }) => !cards.some((card) => card.id === id));
  if (added.length > 0) setCards([...cards, ...added]);
  const shown = cards.filter(({ id }) => !gone.includes(id));
  if (shown.length === 0)
    return (
      <Panel>
        <Empty>{empty}</Empty>
      </Panel>
    );
  return shown.map((review) => {
    const { id, run_id: runId, step, workflow, asked_by: asker, created_at: createdAt } = review;
    const title = `${words(step)}, in ${workflow ?? `the run ${shortId(runId)}`}`;
    const remove = (): Promise<unknown> => {
      setGone((earlier) => [...earlier, id]);
      return reload();
    };
    const state = open.some((one) => one.id === id) ? '' : ' · No longer waiting';
    return (
      <Panel key={id} label={title} title={title} hint={`Asked by ${asker} · ${dateTime(createdAt)}${state}`}>
        <WaitForm runId={runId} step={step} wait={review} onGone={remove} />
      </Panel>
    );
  });
}

export function Reviews(): ReactNode {
  const { run } = useAddress().filters;
  const paging = usePaging();
  const query = api.useQuery('get', REVIEWS, { params: { query: { ...paging.query, run } } }, { gcTime: 0 });
  const empty =
    useSession().user === null
      ? 'Reviews are put to people. Sign in as yourself to see yours.'
      : run
        ? 'Nothing of this run waits for your answer. It may have been answered, or have expired.'
        : 'Nothing waits for your answer.';
  return (
    <Page
      title="Reviews"
      hint={run ? `What the run ${shortId(run)} asks you` : 'What workflows ask you, oldest first'}
      actions={
        run && (
          <Anchor component={Link} to="/reviews" size="sm">
            All your reviews
          </Anchor>
        )
      }
    >
      <Stack maw={760}>
        <Loaded query={query}>
          {({ data }) => (
            <ReviewCards key={`${run} ${paging.query.after}`} open={data} empty={empty} reload={query.refetch} />
          )}
        </Loaded>
        {paging.buttons(query.data)}
      </Stack>
    </Page>
  );
}

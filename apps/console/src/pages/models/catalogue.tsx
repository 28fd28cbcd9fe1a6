import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, type Schemas } from '../../api';
import { count, words } from '../../format';
import { FilterBar, SelectFilter, TextFilter } from '../../parts/filters';
import { Named, Page, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { Tag } from '../../parts/tag';
import { perMillion } from '../../inputs/choices';
import { useAddress } from '../../address';

type Feature = Schemas['CatalogueModel']['features'][number];

const FEATURES: Record<Feature, string> = {
  tools: 'Tools',
  json_schema: 'JSON Schema',
  reasoning: 'Reasoning',
  images: 'Reads images',
  files: 'Reads files',
  audio: 'Hears audio',
};

export function Catalogue(): ReactNode {
  const { search, feature, sort } = useAddress().filters;
  const filter = { search, feature: feature as Feature | undefined, sort: sort as 'price' | 'context' | undefined };
  const paging = usePaging();
  const query = api.useQuery('get', '/admin/v1/models', { params: { query: { ...filter, ...paging.query } } });
  return (
    <Page
      title="Catalogue"
      hint="Prices are for a million tokens, as the upstream lists them. A provider may charge more."
    >
      <Panel>
        <FilterBar>
          <TextFilter name="search" placeholder="Such as claude haiku" />
          <SelectFilter name="feature" unset="Any" options={Object.keys(FEATURES)} labels={FEATURES} />
          <SelectFilter
            name="sort"
            label="Order"
            unset="By name"
            options={['price', 'context']}
            labels={{ price: 'Cheapest first', context: 'Longest context first' }}
          />
        </FilterBar>
        <PagedTable
          label="Models"
          query={query}
          paging={paging}
          empty="No model matches."
          columns={[
            { title: 'Model', cell: ({ id, name }) => <Named id={id} name={name === id ? null : name} /> },
            {
              title: 'Features',
              minor: true,
              cell: ({ features, outputs }) => (
                <Group gap={4}>
                  {outputs
                    .filter((kind) => kind !== 'text')
                    .map((kind) => (
                      <Tag key={kind} tone="busy">
                        {words(kind)}
                      </Tag>
                    ))}
                  {features.map((one) => (
                    <Tag key={one} tone="quiet">
                      {FEATURES[one]}
                    </Tag>
                  ))}
                </Group>
              ),
            },
            {
              title: 'Context',
              right: true,
              minor: true,
              cell: ({ context_tokens: tokens }) => (tokens === null ? '–' : count(tokens)),
            },
            { title: 'Input', right: true, cell: (model) => perMillion(model.prompt_usd_per_million) },
            { title: 'Output', right: true, cell: (model) => perMillion(model.completion_usd_per_million) },
          ]}
        />
      </Panel>
    </Page>
  );
}

import { BarChart } from '@mantine/charts';
import { ColorSwatch, Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { api } from '../api';
import { addDays, tick, usd } from '../format';
import { Empty, Loaded } from './layout';

const COLOURS = ['blue.7', 'teal.6', 'orange.5', 'violet.5', 'pink.5'];
const OTHERS = '(others)';
const MAX_DAYS = 400;

export interface SpendFilter extends Record<string, string | undefined> {
  from: string;
  to: string;
}

function clicks(onBar: (at: string) => void): { onClick: (bar: { payload?: { at: string } }) => void } {
  return { onClick: ({ payload }) => payload && onBar(payload.at) };
}

/** Daily spend, stacked by the five dearest of a dimension and the rest. */
export function SpendChart({
  by,
  filter,
  onDay,
}: {
  by: string;
  filter: SpendFilter;
  onDay: (day: string) => void;
}): ReactNode {
  const query = api.useQuery('get', '/admin/v1/usage', {
    params: { query: { ...filter, group_by: `day,${by}`, top: COLOURS.length, limit: 10_000 } },
  });
  return (
    <Loaded query={query}>
      {({ data: rows, total, key_names: keyNames }) => {
        if (Number(total.cost_usd) === 0) return <Empty>Nothing was spent on these days.</Empty>;
        const nameOf = ({ group }: (typeof rows)[number]): string => group[by] || '(none)';
        const costOf = (some: typeof rows): number => some.reduce((sum, row) => sum + Number(row.cost_usd), 0);
        const names = [...Map.groupBy(rows, nameOf)]
          .sort(([, a], [, b]) => costOf(b) - costOf(a))
          .map(([name]) => name)
          .sort((a, b) => Number(a === OTHERS) - Number(b === OTHERS));
        // Series are numbered, since the chart would read a dot in a name as a path.
        const series = names.map((name, index) => {
          return {
            name: `s${index}`,
            label: name === OTHERS ? 'Others' : (keyNames[name] ?? name),
            color: COLOURS[index] ?? 'gray.5',
          };
        });
        const byDay = Map.groupBy(rows, ({ group }) => group.day);
        const length = Math.min((Date.parse(filter.to) - Date.parse(filter.from)) / 86_400_000 + 1, MAX_DAYS);
        const data = Array.from({ length }, (_, index) => {
          const date = addDays(filter.to, index + 1 - length);
          const bySeries = Map.groupBy(byDay.get(date) ?? [], (row) => `s${names.indexOf(nameOf(row))}`);
          return {
            at: date,
            date: tick(date, 'day'),
            ...Object.fromEntries(series.map(({ name }) => [name, costOf(bySeries.get(name) ?? [])])),
          };
        });
        return (
          <>
            <BarChart
              h={220}
              type="stacked"
              data={data}
              dataKey="date"
              series={series}
              valueFormatter={usd}
              tickLine="none"
              className="clickable"
              maxBarWidth={48}
              barChartProps={{ margin: { top: 10, left: 10 } }}
              barProps={clicks(onDay)}
              yAxisProps={{ width: 'auto' }}
              xAxisProps={{ minTickGap: 24 }}
            />
            <Group gap="4px 14px" justify="center">
              {series.map(({ name, label, color }) => (
                <Group key={name} gap={6} wrap="nowrap">
                  <ColorSwatch size={10} withShadow={false} color={`var(--mantine-color-${color.replace('.', '-')})`} />
                  <Text size="xs">{label}</Text>
                </Group>
              ))}
            </Group>
          </>
        );
      }}
    </Loaded>
  );
}

export function HourlyChart({ filter, onHour }: { filter: SpendFilter; onHour: (hour: string) => void }): ReactNode {
  const query = api.useQuery('get', '/admin/v1/usage/hours', { params: { query: filter } });
  const label = (hour: string): string => tick(hour, filter.from === filter.to ? 'hour' : 'day and hour');
  return (
    <Loaded query={query}>
      {({ data }) =>
        data.every(({ jobs }) => jobs === 0) ? (
          <Empty>No jobs are on record for these hours.</Empty>
        ) : (
          <BarChart
            h={220}
            className="clickable"
            data={data.map(({ hour, cost_usd: cost }) => ({ at: hour, hour: label(hour), cost: Number(cost) }))}
            dataKey="hour"
            series={[{ name: 'cost', label: 'Cost', color: 'blue.7' }]}
            valueFormatter={usd}
            tickLine="none"
            barChartProps={{ margin: { top: 10, left: 10 } }}
            barProps={clicks(onHour)}
            yAxisProps={{ width: 'auto' }}
            xAxisProps={{ minTickGap: 24 }}
          />
        )
      }
    </Loaded>
  );
}

import { Box, Group, Paper, SegmentedControl, SimpleGrid, Skeleton, Text } from '@mantine/core';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { lazy, type ReactNode, Suspense } from 'react';
import { call, pathOf } from '../api/client.js';
import { SLOW_REFRESH } from '../api/queries.js';
import type { Subscription, SubscriptionStats, SystemStats } from '../api/types.js';
import { useQueryState } from '../shell/location.js';
import {
  formatTimeAgo,
  backlogCount,
  formatCount,
  formatLatency,
  formatPercent,
  formatTimeSpan,
} from '../text/quantities.js';
import { Section } from '../ui/page.js';
import { QueryResult } from '../ui/states.js';

const Chart = lazy(() => import('./chart.js'));

// Each range has a few dozen buckets.
const BUCKETS = new Map([
  ['1h', '1m'],
  ['24h', '30m'],
  ['7d', '3h'],
  ['30d', '1d'],
]);
const CHART_HEIGHT = 130;

/** Figures and charts of one subscription, or of the whole server, over the range in the address. */
export function ActivityCharts({ of }: { of?: Subscription }): ReactNode {
  const address = useQueryState();
  const range = BUCKETS.has(address.get('range')) ? address.get('range') : '24h';
  const stats = useQuery({
    queryKey: ['stats', of?.id, range],
    queryFn: ({ signal }): Promise<SubscriptionStats | SystemStats> => {
      const query = { since: formatTimeAgo(range), bucket: BUCKETS.get(range) };
      return of
        ? call('getSubscriptionStats', { path: pathOf(of), query }, signal)
        : call('getSystemStats', { query }, signal);
    },
    placeholderData: keepPreviousData,
    refetchInterval: SLOW_REFRESH,
  });
  const picker = (
    <SegmentedControl
      size="xs"
      aria-label="Range"
      data={[...BUCKETS.keys()]}
      value={range}
      onChange={(value) => address.set({ range: value })}
    />
  );

  return (
    <Section title="Activity" actions={picker}>
      <QueryResult query={stats}>
        {({ totals, backlog, buckets }) => {
          const attempts = totals.succeeded + totals.failed;
          const chart = (kind: 'outcomes' | 'latency'): ReactNode => (
            <Box h={CHART_HEIGHT} mt="sm">
              {attempts === 0 ? (
                <Text c="dimmed" size="sm" ta="center" lh={`${CHART_HEIGHT}px`} bg="var(--wash)" bdrs={6}>
                  No attempts in this range
                </Text>
              ) : (
                <Suspense fallback={<Skeleton height={CHART_HEIGHT} />}>
                  <Chart kind={kind} buckets={buckets} byDay={range.endsWith('d')} />
                </Suspense>
              )}
            </Box>
          );
          return (
            <SimpleGrid cols={{ base: 1, md: 2 }}>
              <Paper withBorder p="md">
                <Group gap="8px 32px">
                  <Figure label="Attempts" value={formatCount(attempts)} />
                  <Figure label="Succeeded" value={formatPercent(totals.successRate)} color="var(--chart-good)" />
                  <Figure label="Failed attempts" value={formatCount(totals.failed)} color="var(--chart-bad)" />
                </Group>
                {chart('outcomes')}
              </Paper>
              <Paper withBorder p="md">
                <Group gap="8px 32px">
                  <Figure label="Mean latency" value={formatLatency(totals.meanLatencyMs)} color="var(--accent)" />
                  <Figure label="Slowest" value={formatLatency(totals.slowestLatencyMs)} />
                  <Figure
                    label="Backlog"
                    value={backlogCount(backlog)}
                    note={backlog.oldestAgeMs ? `oldest ${formatTimeSpan(backlog.oldestAgeMs, 1)}` : ''}
                  />
                </Group>
                {chart('latency')}
              </Paper>
            </SimpleGrid>
          );
        }}
      </QueryResult>
    </Section>
  );
}

function Figure({
  label,
  value,
  color,
  note,
}: {
  label: string;
  value: string;
  color?: string;
  note?: string;
}): ReactNode {
  return (
    <div>
      <Group gap={6}>
        {color && <Box w={8} h={8} bdrs={2} bg={color} />}
        <Text size="xs" c="dimmed">
          {label}
        </Text>
      </Group>
      <Text fz={20} fw={620} lh={1.3}>
        {value}{' '}
        {note && (
          <Text span size="xs" c="dimmed" fw={400}>
            {note}
          </Text>
        )}
      </Text>
    </div>
  );
}

import { Paper, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Area, Bar, CartesianGrid, ComposedChart, Tooltip, XAxis, YAxis } from 'recharts';
import type { StatsBucket } from '../api/types.js';
import { formatCount, formatLatency } from '../text/quantities.js';
import { DescriptionList } from '../ui/description-list.js';
import { Timestamp } from '../ui/time.js';

const HOUR = new Intl.DateTimeFormat(undefined, { hour: '2-digit', minute: '2-digit', hourCycle: 'h23' });
const DAY = new Intl.DateTimeFormat(undefined, { month: 'short', day: 'numeric' });
const COMPACT = new Intl.NumberFormat('en', { notation: 'compact' });
// As many as fit on a phone.
const TICKS = 3;
const AXIS = { axisLine: false, tickLine: false, tick: { fill: 'var(--muted)', fontSize: 11 } };

interface ChartProps {
  kind: 'outcomes' | 'latency';
  buckets: StatsBucket[];
  byDay: boolean;
}

export default function Chart({ kind, buckets, byDay }: ChartProps): ReactNode {
  const outcomes = kind === 'outcomes';
  const tickStep = Math.ceil(buckets.length / TICKS);
  return (
    <ComposedChart
      responsive
      width="100%"
      height="100%"
      data={buckets}
      margin={{ top: 6, right: 4, bottom: 0, left: 0 }}
      barCategoryGap="15%"
      aria-label={outcomes ? 'Attempts over time' : 'Mean latency over time'}
    >
      <CartesianGrid vertical={false} stroke="var(--line)" />
      <XAxis
        {...AXIS}
        dataKey="start"
        height={20}
        minTickGap={48}
        // The same labels in both charts, whose plots differ in width.
        ticks={buckets.filter((_, index) => (buckets.length - 1 - index) % tickStep === 0).map(({ start }) => start)}
        tickFormatter={(start: string) => (byDay ? DAY : HOUR).format(new Date(start))}
      />
      <YAxis
        {...AXIS}
        width={outcomes ? 38 : 54}
        tickCount={3}
        allowDecimals={false}
        tickFormatter={(value: number) =>
          outcomes ? COMPACT.format(value) : formatLatency(value).replace(' ', '\u00a0')
        }
      />
      <Tooltip
        isAnimationActive={false}
        cursor={{ stroke: 'var(--muted)' }}
        content={({ label }) => <Reading bucket={buckets.find(({ start }) => start === label)} />}
      />
      {outcomes ? (
        <>
          <Bar dataKey="failed" stackId="attempts" fill="var(--chart-bad)" isAnimationActive={false} />
          <Bar dataKey="succeeded" stackId="attempts" fill="var(--chart-good)" isAnimationActive={false} />
        </>
      ) : (
        // The dots show a bucket whose neighbours are empty, which has no line.
        <Area
          dataKey="meanLatencyMs"
          stroke="var(--accent)"
          strokeWidth={1.5}
          fill="var(--accent)"
          fillOpacity={0.1}
          dot={{ r: 2, fillOpacity: 1 }}
          isAnimationActive={false}
        />
      )}
    </ComposedChart>
  );
}

function Reading({ bucket }: { bucket: StatsBucket | undefined }): ReactNode {
  if (!bucket) return null;
  return (
    <Paper withBorder shadow="sm" p="xs">
      <Text size="xs" fw={600} mb={4}>
        <Timestamp at={bucket.start} />
      </Text>
      <DescriptionList
        of={{
          Succeeded: formatCount(bucket.succeeded),
          Failed: formatCount(bucket.failed),
          'Mean latency': formatLatency(bucket.meanLatencyMs),
          Slowest: formatLatency(bucket.slowestLatencyMs),
        }}
      />
    </Paper>
  );
}

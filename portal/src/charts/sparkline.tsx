import type { ReactNode } from 'react';

const HEIGHT = 24;
const STEP = 5;

/** Drawn by hand: a list has up to a thousand of these, and should not wait for the chart library. */
export function Sparkline({ succeeded, failed }: { succeeded: number[]; failed: number[] }): ReactNode {
  const totals = succeeded.map((value, index) => value + (failed[index] ?? 0));
  const peak = Math.max(1, ...totals);
  const bars = (values: number[], least: number): string =>
    values
      .map(
        (value, index) =>
          `M${index * STEP + STEP / 2} ${HEIGHT}v-${value ? Math.max(1, (value / peak) * HEIGHT) : least}`,
      )
      .join('');
  return (
    <svg width={totals.length * STEP} height={HEIGHT} strokeWidth={STEP - 1.5} style={{ display: 'block' }} aria-hidden>
      <path d={bars(totals, 1)} stroke="var(--line)" />
      <path d={bars(totals, 0)} stroke="var(--chart-good)" />
      <path d={bars(failed, 0)} stroke="var(--chart-bad)" />
    </svg>
  );
}

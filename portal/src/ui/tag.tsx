import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { capitalise } from '../text/reasons.js';

export type Tone = 'good' | 'warn' | 'bad' | 'info' | 'plain';

const TONES: Record<string, Tone> = {
  active: 'good',
  succeeded: 'good',
  recovered: 'good',
  completed: 'good',
  failing: 'warn',
  retrying: 'warn',
  expired: 'warn',
  failed: 'bad',
  pending: 'info',
  running: 'info',
};

export const toneOf = (status: string): Tone | undefined => TONES[status];

export function Tag({ tone = 'plain', children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return (
    <span className="tag" data-tone={tone}>
      {children}
    </span>
  );
}

/** The status of a subscription, a delivery, a replay or a notice. */
export function StatusTag({ of }: { of: string }): ReactNode {
  return <Tag tone={toneOf(of)}>{capitalise(of)}</Tag>;
}

export function Chips({ items, most = Infinity }: { items: readonly string[]; most?: number }): ReactNode {
  return (
    <Group gap={4}>
      {items.slice(0, most).map((item, index) => (
        <span key={index} className="tag mono" data-tone="plain">
          {item}
        </span>
      ))}
      {items.length > most && <span className="muted">+{items.length - most}</span>}
    </Group>
  );
}

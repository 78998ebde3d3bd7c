import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { EventSummary } from '../api/types.js';
import { STATES } from '../deliveries/state-filter.js';
import { formatCount } from '../text/quantities.js';
import { capitalise } from '../text/reasons.js';
import { Tag, toneOf } from '../ui/tag.js';

/** A type or an id, cut to fit. */
export function Identifier({ text }: { text: string }): ReactNode {
  return (
    <span className="clip mono" title={text}>
      {text}
    </span>
  );
}

export function Preview({ text }: { text: string | null | undefined }): ReactNode {
  return text ? (
    <span className="clip mono muted">{text}</span>
  ) : (
    <span className="clip muted">Data no longer kept</span>
  );
}

/** The states of an event's deliveries, with their counts if it has several. */
export function DeliveryStates({ counts }: { counts: EventSummary['deliveries'] }): ReactNode {
  const total = STATES.reduce((sum, state) => sum + (counts[state] ?? 0), 0);
  if (total === 0) return <Tag>No endpoint</Tag>;
  return (
    <Group gap={4}>
      {STATES.filter((state) => counts[state]).map((state) => (
        <Tag key={state} tone={toneOf(state)}>
          {total === 1 ? capitalise(state) : `${formatCount(counts[state] ?? 0)} ${state}`}
        </Tag>
      ))}
    </Group>
  );
}

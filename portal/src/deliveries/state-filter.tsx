import { Button, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Delivery, DeliveryCounts } from '../api/types.js';
import { useQueryState } from '../shell/location.js';
import { formatCount } from '../text/quantities.js';
import { capitalise } from '../text/reasons.js';

export const STATES: Delivery['state'][] = ['pending', 'retrying', 'succeeded', 'failed', 'skipped', 'expired'];
// These get a button only when there are some.
const RARE = ['skipped', 'expired'];

/** A button for each state, with the number of deliveries that it lists. It sets the query parameter `status`. */
export function StateFilter({ counts }: { counts: DeliveryCounts | undefined }): ReactNode {
  const address = useQueryState();
  const choice = (value: string, label: string, states: Delivery['state'][]): ReactNode => {
    const chosen = address.get('status') === value;
    const count = counts && formatCount(states.reduce((sum, state) => sum + counts[state], 0));
    return (
      <Button
        key={value}
        size="xs"
        variant={chosen ? 'filled' : 'default'}
        aria-pressed={chosen}
        onClick={() => address.set({ status: value })}
      >
        {label} {count}
        {states.some((state) => counts?.capped.includes(state)) && '+'}
      </Button>
    );
  };
  const isOffered = (state: Delivery['state']): boolean =>
    !RARE.includes(state) || Boolean(counts?.[state]) || address.get('status') === state;
  return (
    <Group gap={6} role="group" aria-label="Status">
      {choice('', 'All', STATES)}
      {STATES.filter(isOffered).map((state) => choice(state, capitalise(state), [state]))}
    </Group>
  );
}

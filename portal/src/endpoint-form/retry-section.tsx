import { Checkbox, NativeSelect, NumberInput, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useLadders } from '../api/reference.js';
import type { RetryLadder } from '../api/types.js';
import { RetryTimeline } from '../endpoints/retry-timeline.js';
import { plural } from '../text/quantities.js';
import { Collapsible } from '../ui/collapsible.js';
import { scheduleOf } from './request.js';
import { CHECKBOX, FRACTION_PROPS, type SectionProps, SideBySide, WHOLE_NUMBER_PROPS } from './section.js';
import { isShorter } from './starting-settings.js';
import { CUSTOM } from './values.js';

// Enough to tell the schedules apart, on a phone.
const DELAYS_NAMED = 4;

/** By its delays, since most ladders are named after another sender. */
function describe({ name, delays }: RetryLadder): string {
  const rest = delays.length > DELAYS_NAMED ? ` and ${delays.length - DELAYS_NAMED} more` : '';
  return `${name === 'standard' ? 'Standard: after' : 'After'} ${delays.slice(0, DELAYS_NAMED).join(', ')}${rest}`;
}

export function RetrySection({ form, limits: { maxAttempts: most, minRetryDelay } }: SectionProps): ReactNode {
  const { retry } = form.values;
  const kept = [retry.ladder, form.getInitialValues().retry.ladder];
  const ladders = useLadders().filter(
    ({ name, delays }) => kept.includes(name) || !delays.some((delay) => isShorter(delay, minRetryDelay ?? '0s')),
  );
  const ladderNamed = (name: string): RetryLadder | undefined => ladders.find((ladder) => ladder.name === name);
  const choose = (ladder: string): void => {
    form.setFieldValue('retry.ladder', ladder);
    const isTooLong = most !== undefined && (ladderNamed(ladder)?.attempts ?? 0) > most;
    if (isTooLong && retry.maxAttempts === '') form.setFieldValue('retry.maxAttempts', most);
  };
  const schedule = scheduleOf(retry);
  const maxAttempts = retry.maxAttempts === '' ? undefined : Number(retry.maxAttempts);
  const attempts =
    maxAttempts ?? (typeof schedule === 'string' ? ladderNamed(schedule)?.attempts : schedule.length + 1);
  return (
    <Collapsible title="Retries" summary={attempts === 1 ? 'None' : attempts && `Up to ${plural(attempts, 'attempt')}`}>
      <NativeSelect
        label="Retry schedule"
        data={[
          ...ladders.map((ladder) => ({ value: ladder.name, label: describe(ladder) })),
          { value: CUSTOM, label: 'Your own delays' },
        ]}
        {...form.getInputProps('retry.ladder')}
        onChange={({ target }) => choose(target.value)}
      />
      {retry.ladder === CUSTOM && (
        <TextInput
          label="Delays"
          placeholder={`${minRetryDelay ?? '30s'}, 2h, 1d`}
          description={`The wait before each retry${minRetryDelay ? `, at least ${minRetryDelay}` : ''}.`}
          {...form.getInputProps('retry.schedule')}
        />
      )}
      <RetryTimeline schedule={schedule} maxAttempts={maxAttempts} />
      <SideBySide>
        <NumberInput
          label="Maximum attempts"
          placeholder="As many as the schedule has"
          description={`${most ? `Up to ${most}. ` : ''}When the schedule ends, its last delay repeats.`}
          {...WHOLE_NUMBER_PROPS}
          {...form.getInputProps('retry.maxAttempts')}
        />
        <NumberInput
          label="Random extra delay"
          description="0.1 makes each wait up to a tenth longer."
          {...FRACTION_PROPS}
          {...form.getInputProps('retry.jitter')}
        />
      </SideBySide>
      <Checkbox
        label="Catch up after an outage"
        description="Waiting retries go at once when the endpoint recovers, or its URL changes."
        {...form.getInputProps('retry.catchUp', CHECKBOX)}
      />
    </Collapsible>
  );
}

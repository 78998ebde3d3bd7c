import { Checkbox, NativeSelect, NumberInput, PasswordInput, TagsInput, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useLadders } from '../api/reference.js';
import { RetryTimeline } from '../endpoints/retry-timeline.js';
import { durationMs, plural, formatTimeSpan } from '../text/quantities.js';
import { Collapsible } from '../ui/collapsible.js';
import { scheduleOf } from './request.js';
import { type SectionProps, SideBySide, WHOLE_NUMBER_PROPS } from './section.js';
import { CUSTOM, onFormatChange } from './values.js';

const CHECKBOX = { type: 'checkbox' } as const;
const FRACTION = { allowNegative: false, hideControls: true };

export function FormatSection({ form, formats, format, saved }: SectionProps): ReactNode {
  const choose = (name: string): void => {
    const next = formats.find((candidate) => candidate.name === name);
    if (next)
      form.setValues({ ...onFormatChange(form.values, format, next), ...(name === saved?.format && { secret: '' }) });
  };
  return (
    <Collapsible title="Format" summary={form.values.format}>
      <NativeSelect
        label="Format"
        description={format?.description}
        data={formats.map(({ name }) => name)}
        {...form.getInputProps('format')}
        onChange={({ target }) => choose(target.value)}
      />
      <SideBySide>
        <NativeSelect
          label="Body"
          data={[
            { value: 'envelope', label: 'The data in the format’s envelope' },
            { value: 'data', label: 'The data alone' },
          ]}
          {...form.getInputProps('body')}
        />
        <NativeSelect
          label="Method"
          data={['POST', 'PUT', 'PATCH', 'DELETE', 'GET']}
          description={form.values.method === 'GET' && 'A GET has no body, so no data is sent.'}
          {...form.getInputProps('method')}
        />
      </SideBySide>
      {saved?.format !== form.values.format && (
        <PasswordInput
          label={format?.algorithm === 'ed25519' ? 'Your own private key' : 'Your own signing secret'}
          placeholder={saved ? 'The present one is kept if it suits' : 'Generated if left empty'}
          autoComplete="new-password"
          {...form.getInputProps('secret')}
        />
      )}
      <Checkbox
        label="Reserialize the body"
        description="For a receiver that verifies JSON.stringify of the parsed body. Long numbers are rounded."
        {...form.getInputProps('reserialize', CHECKBOX)}
      />
      <Checkbox
        label="Send a challenge first"
        description="The URL must answer a GET with the value of its challenge parameter."
        {...form.getInputProps('challenge', CHECKBOX)}
      />
    </Collapsible>
  );
}

export function BatchSection({ form }: SectionProps): ReactNode {
  const { on, maxEvents, maxWait } = form.values.batch;
  return (
    <Collapsible title="Batching" summary={on ? `Up to ${maxEvents} events or ${maxWait}` : 'One event to a request'}>
      <Checkbox label="Send several events in one request" {...form.getInputProps('batch.on', CHECKBOX)} />
      {on && (
        <SideBySide>
          <NumberInput label="Most events" {...WHOLE_NUMBER_PROPS} {...form.getInputProps('batch.maxEvents')} />
          <TextInput label="Longest wait" placeholder="30s" {...form.getInputProps('batch.maxWait')} />
          <NumberInput
            label="Most bytes"
            placeholder="5242880"
            {...WHOLE_NUMBER_PROPS}
            {...form.getInputProps('batch.maxBytes')}
          />
          <NativeSelect
            label="Encoding"
            data={[
              { value: 'json', label: 'JSON' },
              { value: 'jsonl', label: 'JSON Lines' },
            ]}
            {...form.getInputProps('batch.encoding')}
          />
        </SideBySide>
      )}
    </Collapsible>
  );
}

export function RetrySection({ form }: SectionProps): ReactNode {
  const { retry } = form.values;
  const ladders = useLadders().map(({ name, attempts, length }) => ({
    value: name,
    label: `${name}: ${plural(attempts, 'attempt')} over ${formatTimeSpan(durationMs(length))}`,
  }));
  return (
    <Collapsible title="Retries" summary={`The ${retry.ladder} ladder`}>
      <NativeSelect
        label="Ladder"
        data={[...ladders, { value: CUSTOM, label: 'Your own delays' }]}
        {...form.getInputProps('retry.ladder')}
      />
      {retry.ladder === CUSTOM && (
        <TextInput
          label="Delays"
          placeholder="30s, 5m, 2h"
          description="The wait before each retry."
          {...form.getInputProps('retry.schedule')}
        />
      )}
      <RetryTimeline
        schedule={scheduleOf(retry)}
        maxAttempts={retry.maxAttempts === '' ? undefined : Number(retry.maxAttempts)}
      />
      <SideBySide>
        <NumberInput
          label="Most attempts"
          placeholder="As the ladder has"
          description="Past the ladder’s end, its last delay repeats."
          {...WHOLE_NUMBER_PROPS}
          {...form.getInputProps('retry.maxAttempts')}
        />
        <NumberInput
          label="Jitter"
          description="0.1 lengthens each delay by up to a tenth."
          {...FRACTION}
          {...form.getInputProps('retry.jitter')}
        />
      </SideBySide>
      <Checkbox
        label="Catch up after an outage"
        description="Waiting retries go at once when a failing endpoint recovers, or the URL changes."
        {...form.getInputProps('retry.catchUp', CHECKBOX)}
      />
    </Collapsible>
  );
}

export function LimitsSection({ form }: SectionProps): ReactNode {
  const { timeout, ordered, maxConcurrency, rateLimit } = form.values;
  const summary = [
    `${timeout} timeout`,
    ordered ? 'in order' : `${maxConcurrency} at once`,
    rateLimit.requests && `${rateLimit.requests} per ${rateLimit.per}`,
  ];
  return (
    <Collapsible title="Limits" summary={summary.filter(Boolean).join(', ')}>
      <SideBySide>
        <TextInput label="Timeout" description="Up to 60s." {...form.getInputProps('timeout')} />
        <TextInput
          label="Success is"
          placeholder="2xx"
          description="Statuses, such as 200 or 2xx, 302. Redirects are not followed."
          {...form.getInputProps('successCodes')}
        />
      </SideBySide>
      <SideBySide>
        <NumberInput
          label="Rate limit"
          placeholder="None"
          description="Requests above it wait, and spend no attempt."
          {...WHOLE_NUMBER_PROPS}
          {...form.getInputProps('rateLimit.requests')}
        />
        <TextInput label="Per" placeholder="1m" {...form.getInputProps('rateLimit.per')} />
      </SideBySide>
      <SideBySide>
        <NumberInput
          label="Requests at once"
          disabled={ordered}
          {...WHOLE_NUMBER_PROPS}
          {...form.getInputProps('maxConcurrency')}
        />
        <NumberInput
          label="Largest payload, in bytes"
          placeholder="No limit"
          description="Above it, the largest fields are left out."
          {...WHOLE_NUMBER_PROPS}
          {...form.getInputProps('maxPayloadBytes')}
        />
      </SideBySide>
      <Checkbox
        label="Deliver in order"
        description="One request at a time. A failing event holds back the rest."
        {...form.getInputProps('ordered', CHECKBOX)}
      />
    </Collapsible>
  );
}

export function FailureSection({ form }: SectionProps): ReactNode {
  return (
    <Collapsible title="When it fails" summary={`Stop after ${form.values.breaker.failAfter} of failing`}>
      <TagsInput
        label="Email"
        placeholder={form.values.notifyEmails.length === 0 ? 'The tenant’s addresses' : undefined}
        description="Who hears when it fails or recovers."
        splitChars={[',', ' ']}
        {...form.getInputProps('notifyEmails')}
      />
      <Text size="sm" c="dimmed">
        An endpoint is failing when enough of its recent attempts fail. If that lasts, deliveries stop until it is
        reactivated. New events wait meanwhile.
      </Text>
      <SideBySide>
        <NumberInput label="Failure rate" {...FRACTION} {...form.getInputProps('breaker.failureRate')} />
        <NumberInput
          label="Of at least"
          description="Attempts."
          {...WHOLE_NUMBER_PROPS}
          {...form.getInputProps('breaker.minAttempts')}
        />
        <TextInput label="For" {...form.getInputProps('breaker.window')} />
        <TextInput label="Stop after" {...form.getInputProps('breaker.failAfter')} />
      </SideBySide>
      <Checkbox
        label="Also stop when a delivery runs out of retries"
        {...form.getInputProps('breaker.failOnExhaustion', CHECKBOX)}
      />
      <Checkbox
        label="Stop at once when it answers 410 Gone"
        description="Otherwise a 410 is retried like any other failure."
        {...form.getInputProps('breaker.failOnGone', CHECKBOX)}
      />
    </Collapsible>
  );
}

import { Checkbox, NativeSelect, NumberInput, TagsInput, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { capitalise } from '../text/reasons.js';
import { Collapsible } from '../ui/collapsible.js';
import { CHECKBOX, FRACTION_PROPS, type SectionProps, SideBySide, WHOLE_NUMBER_PROPS } from './section.js';

export function BatchSection({ form }: SectionProps): ReactNode {
  const { on, maxEvents, maxWait } = form.values.batch;
  return (
    <Collapsible title="Batching" summary={on ? `Up to ${maxEvents} events or ${maxWait}` : 'Off'}>
      <Checkbox label="Send several events in one request" {...form.getInputProps('batch.on', CHECKBOX)} />
      {on && (
        <SideBySide>
          <NumberInput label="Maximum events" {...WHOLE_NUMBER_PROPS} {...form.getInputProps('batch.maxEvents')} />
          <TextInput label="Longest wait" placeholder="30s" {...form.getInputProps('batch.maxWait')} />
          <NumberInput
            label="Maximum bytes"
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

export function LimitsSection({ form, may, limits }: SectionProps): ReactNode {
  const { timeout, ordered, maxConcurrency, rateLimit } = form.values;
  const summary = [
    may('timeout') && timeout && `${timeout} timeout`,
    may('ordered', 'maxConcurrency') && (ordered ? 'in order' : maxConcurrency && `${maxConcurrency} at once`),
    may('rateLimit') && rateLimit.requests && `${rateLimit.requests} per ${rateLimit.per}`,
  ];
  return (
    <Collapsible title="Limits" summary={capitalise(summary.filter(Boolean).join(', '))}>
      <SideBySide>
        {may('timeout') && (
          <TextInput
            label="Timeout"
            description={`How long your server has to answer. Up to ${limits.timeout ?? '60s'}.`}
            {...form.getInputProps('timeout')}
          />
        )}
        {may('successCodes') && (
          <TextInput
            label="Statuses that count as success"
            placeholder="2xx"
            description="Such as 200, or 2xx, 302. Redirects are not followed."
            {...form.getInputProps('successCodes')}
          />
        )}
      </SideBySide>
      {may('rateLimit') && (
        <SideBySide>
          <NumberInput
            label="Rate limit"
            placeholder="None"
            description="Further requests wait their turn."
            {...WHOLE_NUMBER_PROPS}
            {...form.getInputProps('rateLimit.requests')}
          />
          <TextInput
            label="Per"
            placeholder="1m"
            description="Such as 1s, 1m or 1h."
            {...form.getInputProps('rateLimit.per')}
          />
        </SideBySide>
      )}
      <SideBySide>
        {may('maxConcurrency') && (
          <NumberInput
            label="Requests at once"
            description={limits.maxConcurrency && `Up to ${limits.maxConcurrency}.`}
            disabled={ordered}
            {...WHOLE_NUMBER_PROPS}
            {...form.getInputProps('maxConcurrency')}
          />
        )}
        {may('maxPayloadBytes') && (
          <NumberInput
            label="Largest payload, in bytes"
            placeholder="No limit"
            description="A larger event is sent without its largest fields."
            {...WHOLE_NUMBER_PROPS}
            {...form.getInputProps('maxPayloadBytes')}
          />
        )}
      </SideBySide>
      {may('ordered') && (
        <Checkbox
          label="Deliver in order"
          description="One request at a time. A failing event holds back the rest."
          {...form.getInputProps('ordered', CHECKBOX)}
        />
      )}
    </Collapsible>
  );
}

export function FailureSection({ form, may }: SectionProps): ReactNode {
  const { breaker, notifyEmails } = form.values;
  return (
    <Collapsible
      title="When it fails"
      summary={may('breaker') ? `Stop after ${breaker.failAfter}` : notifyEmails.join(', ')}
    >
      {may('notifyEmails') && (
        <TagsInput
          label="Send alerts to"
          placeholder={notifyEmails.length === 0 ? 'Your account’s email addresses' : undefined}
          description="Who gets an email when the endpoint fails or recovers."
          splitChars={[',', ' ']}
          {...form.getInputProps('notifyEmails')}
        />
      )}
      {may('breaker') && <BreakerFields form={form} />}
    </Collapsible>
  );
}

function BreakerFields({ form }: Pick<SectionProps, 'form'>): ReactNode {
  return (
    <>
      <Text size="sm" c="dimmed">
        An endpoint counts as failing when enough of its recent attempts fail. If that lasts, deliveries stop until you
        reactivate it. New events are kept meanwhile.
      </Text>
      <SideBySide>
        <NumberInput
          label="Share that fails"
          description="0.95 is 95%."
          {...FRACTION_PROPS}
          {...form.getInputProps('breaker.failureRate')}
        />
        <NumberInput label="Minimum attempts" {...WHOLE_NUMBER_PROPS} {...form.getInputProps('breaker.minAttempts')} />
        <TextInput label="Measured over" {...form.getInputProps('breaker.window')} />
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
    </>
  );
}

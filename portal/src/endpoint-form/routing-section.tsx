import { Button, Checkbox, Group, Paper, Stack, Text } from '@mantine/core';
import type { KeyboardEvent, ReactNode } from 'react';
import { ApiError, call } from '../api/client.js';
import { usePolicy } from '../api/policy.js';
import { useApiMutation } from '../api/queries.js';
import type { DryRunResult } from '../api/types.js';
import { EventFields, eventOf, useEventForm } from '../events/event-fields.js';
import { useTenant } from '../shell/location.js';
import { Banner } from '../ui/banner.js';
import { Code } from '../ui/code.js';
import { Collapsible } from '../ui/collapsible.js';
import { showAtFields } from '../ui/field-errors.js';
import { CodeInput, PairsInput } from '../ui/inputs.js';
import { onlyEditable, routingOf } from './request.js';
import { CHECKBOX, type SectionProps } from './section.js';

const TRANSFORM = '// For example:\nfunction transform(event) {\n  return { ...event.data, kind: event.type };\n}';
const ALIASES = { 'event.type': 'type', 'event.data': 'data', 'event.labels': 'labels' };

export function RoutingSection({ form, may }: SectionProps): ReactNode {
  const { labels, filter, transform } = form.values;
  const summary = [
    may('labels') && labels.length > 0 && 'Labels',
    may('filter') && filter && 'Filter',
    may('transform') && transform && 'Transform',
  ]
    .filter(Boolean)
    .join(', ');
  return (
    <Collapsible title={may('transform') ? 'Filter and transform' : 'Filter'} summary={summary || 'None'}>
      {may('labels') && (
        <PairsInput
          noun="Label"
          description="Only events with all these labels. Repeat a name to allow several values."
          {...form.getInputProps('labels')}
        />
      )}
      {may('filter') && (
        <CodeInput
          label="Filter"
          minRows={1}
          placeholder="Such as data.amount > 100"
          description="Only events for which this is true. It is written in CEL, and can use type, labels and data."
          {...form.getInputProps('filter')}
        />
      )}
      {may('transform') && (
        <CodeInput
          label="Transform"
          placeholder={TRANSFORM}
          description="JavaScript that returns new data, or null to skip the event."
          {...form.getInputProps('transform')}
        />
      )}
      {may('transform') && transform && (
        <Checkbox label="Run the transform" {...form.getInputProps('transformEnabled', CHECKBOX)} />
      )}
      <DryRun form={form} />
    </Collapsible>
  );
}

function DryRun({ form }: Pick<SectionProps, 'form'>): ReactNode {
  const tenant = useTenant();
  const event = useEventForm();
  const editable = usePolicy().data?.editable;
  const run = useApiMutation(
    () =>
      call('dryRunSubscription', {
        path: { tenant },
        body: { ...onlyEditable(routingOf(form.getValues()), editable), event: eventOf(event.getValues()) },
      }),
    {
      onError: (error) => {
        const ofEvent = error instanceof ApiError && error.errors.some(({ path }) => path.startsWith('event.'));
        showAtFields(ofEvent ? event : form, error, ALIASES);
      },
    },
  );
  return (
    <Paper withBorder p="md" bg="var(--wash)" role="group" aria-label="Dry run" onKeyDown={keepFromSaving}>
      <Stack>
        <Text size="sm">
          <b>Try it on an event.</b> Nothing is saved or sent.
        </Text>
        <EventFields form={event} />
        <Group>
          <Button variant="default" loading={run.isPending} onClick={() => event.validate().hasErrors || run.mutate()}>
            Dry run
          </Button>
        </Group>
        <Stack role="status" gap="xs">
          {run.data && <Result result={run.data} />}
        </Stack>
      </Stack>
    </Paper>
  );
}

/** These boxes stand within the endpoint's form, which Enter would submit. */
function keepFromSaving(event: KeyboardEvent): void {
  if (event.key === 'Enter' && event.target instanceof HTMLInputElement) event.preventDefault();
}

function Result({ result: { matches, reason, transform } }: { result: DryRunResult }): ReactNode {
  return (
    <>
      <Banner tone={matches ? 'good' : 'warn'} title={matches ? 'The event matches' : 'The event does not match'}>
        {reason}
      </Banner>
      {transform?.outcome === 'failed' && (
        <Banner tone="bad" title="The transform failed">
          {transform.error}
        </Banner>
      )}
      {transform?.outcome === 'skipped' && <Banner tone="warn" title="The transform skips this event" />}
      {transform?.data && <Code text={transform.data.text} what="transformed data" />}
    </>
  );
}

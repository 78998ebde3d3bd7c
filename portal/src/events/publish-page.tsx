import { Button, Checkbox, Group, SimpleGrid, Stack, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { call } from '../api/client.js';
import { useApiMutation } from '../api/queries.js';
import { useTenant } from '../shell/location.js';
import { pagePaths } from '../shell/paths.js';
import { revealFirstError, showAtFields } from '../ui/field-errors.js';
import { fromLocalInput } from '../ui/filters.js';
import { Page } from '../ui/page.js';
import { EventFields, eventOf, useEventForm } from './event-fields.js';

export default function PublishPage(): ReactNode {
  const tenant = useTenant();
  const [, navigate] = useLocation();
  const form = useEventForm();
  const publish = useApiMutation(
    () => {
      const values = form.getValues();
      const body = {
        ...eventOf(values),
        idempotencyKey: values.idempotencyKey || null,
        externalId: values.externalId.trim() || null,
        eraseAfter: values.eraseAfter.trim() || null,
        deliverAt: fromLocalInput(values.deliverAt),
      };
      return call('publishEvent', { path: { tenant }, body });
    },
    {
      done: 'Published',
      onSuccess: ({ id }) => navigate(pagePaths.event(tenant, id)),
      onError: (error) => showAtFields(form, error, { 'raw.text': 'data', 'raw.contentType': 'contentType' }),
    },
  );
  return (
    <Page
      title="Publish an event"
      about={
        <>
          A real event for <b>{tenant}</b>. Every endpoint that asks for it gets it.
        </>
      }
    >
      <form noValidate onSubmit={form.onSubmit(() => publish.mutate(), revealFirstError)}>
        <Stack maw={760}>
          <EventFields form={form}>
            <Checkbox label="The data is raw text, not JSON" {...form.getInputProps('isRaw', { type: 'checkbox' })} />
            {form.values.isRaw && (
              <TextInput
                label="Content type"
                placeholder="Optional, such as text/csv"
                {...form.getInputProps('contentType')}
              />
            )}
          </EventFields>
          <SimpleGrid cols={{ base: 1, xs: 2 }}>
            <TextInput
              label="External id"
              placeholder="Optional"
              description="Your own id for the event, by which it can be found."
              {...form.getInputProps('externalId')}
            />
            <TextInput
              label="Idempotency key"
              placeholder="Optional"
              description="A repeat with the same key makes no second event."
              {...form.getInputProps('idempotencyKey')}
            />
            <TextInput
              label="Deliver at"
              type="datetime-local"
              description="Now, if left empty."
              {...form.getInputProps('deliverAt')}
            />
            <TextInput
              label="Erase data after"
              placeholder="Optional, such as 24h"
              description="Erases the data sooner than the event itself."
              {...form.getInputProps('eraseAfter')}
            />
          </SimpleGrid>
          <Group>
            <Button type="submit" loading={publish.isPending}>
              Publish
            </Button>
          </Group>
        </Stack>
      </form>
    </Page>
  );
}

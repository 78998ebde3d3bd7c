import { Button, Group, NumberInput, SimpleGrid, Stack, TagsInput, Text, TextInput } from '@mantine/core';
import { useForm } from '@mantine/form';
import { type ReactNode, useState } from 'react';
import { useLocation } from 'wouter';
import { call } from '../api/client.js';
import { useApiMutation, useGet } from '../api/queries.js';
import type { Tenant } from '../api/types.js';
import { useCaller } from '../session/caller.js';
import { useTenant } from '../shell/location.js';
import { indent, optionalJson, optionalJsonFault } from '../text/json.js';
import { Copyable } from '../ui/copy.js';
import { Dialog } from '../ui/dialog.js';
import { showAtFields } from '../ui/field-errors.js';
import { CodeInput } from '../ui/inputs.js';
import { Page, Section } from '../ui/page.js';
import { QueryResult } from '../ui/states.js';
import { PortalLinks } from './portal-links.js';

export default function TenantPage(): ReactNode {
  const id = useTenant();
  const { isAdmin } = useCaller();
  const query = useGet('getTenant', { path: { tenant: id } });
  return (
    <Page title="Tenant settings" about={<Copyable text={query.data?.id ?? id} what="tenant id" />}>
      <QueryResult query={query}>
        {(tenant) => (
          <Stack maw={640} gap={36}>
            <Settings key={tenant.id + tenant.updatedAt} tenant={tenant} />
            <PortalLinks key={tenant.id} tenant={tenant.id} />
            {isAdmin && tenant.id !== 'default' && <Deletion id={tenant.id} />}
          </Stack>
        )}
      </QueryResult>
    </Page>
  );
}

function Settings({ tenant }: { tenant: Tenant }): ReactNode {
  const limit: { requests: number | string; per: string } = tenant.publishRateLimit ?? { requests: '', per: '1m' };
  const form = useForm({
    initialValues: {
      name: tenant.name ?? '',
      alias: tenant.alias ?? '',
      metadata: indent(tenant.metadata?.text ?? ''),
      notifyEmails: tenant.notifyEmails,
      publishRateLimit: limit,
    },
    validate: { metadata: optionalJsonFault },
  });
  const save = useApiMutation(
    () => {
      const {
        name,
        alias,
        metadata,
        notifyEmails,
        publishRateLimit: { requests, per },
      } = form.getValues();
      const body = {
        name: name.trim() || null,
        alias: alias.trim() || null,
        metadata: optionalJson(metadata),
        notifyEmails,
        publishRateLimit: requests === '' ? null : { requests: Number(requests), per },
      };
      return call('putTenant', { path: { tenant: tenant.id }, body });
    },
    { done: 'Saved', onError: (error) => showAtFields(form, error) },
  );
  return (
    <form noValidate onSubmit={form.onSubmit(() => save.mutate())}>
      <Stack>
        <TextInput label="Name" {...form.getInputProps('name')} />
        <TextInput
          label="Alias"
          description="A second name, which works in the API wherever the id does."
          {...form.getInputProps('alias')}
        />
        <TagsInput
          label="Email"
          description="Who hears when an endpoint fails or recovers, unless it has addresses of its own."
          splitChars={[',', ' ']}
          {...form.getInputProps('notifyEmails')}
        />
        <SimpleGrid cols={2}>
          <NumberInput
            label="Publish limit"
            placeholder="None"
            allowDecimal={false}
            allowNegative={false}
            hideControls
            {...form.getInputProps('publishRateLimit.requests')}
          />
          <TextInput label="Per" {...form.getInputProps('publishRateLimit.per')} />
        </SimpleGrid>
        <CodeInput
          label="Metadata"
          description="Any JSON of your own. The tenant’s own users can read it."
          maxRows={10}
          {...form.getInputProps('metadata')}
        />
        <Group>
          <Button type="submit" loading={save.isPending}>
            Save changes
          </Button>
        </Group>
      </Stack>
    </form>
  );
}

function Deletion({ id }: { id: string }): ReactNode {
  const [, navigate] = useLocation();
  const [typed, setTyped] = useState<string | null>(null);
  const remove = useApiMutation(() => call('deleteTenant', { path: { tenant: id } }), {
    done: 'Deleted',
    onSuccess: () => navigate('/tenants', { replace: true }),
  });
  return (
    <Section title="Delete this tenant">
      <Text size="sm" c="dimmed">
        Its endpoints, events, history and keys go with it. This cannot be undone.
      </Text>
      <Group>
        <Button variant="default" c="var(--bad)" onClick={() => setTyped('')}>
          Delete tenant
        </Button>
      </Group>
      {typed !== null && (
        <Dialog
          title="Delete this tenant?"
          onClose={() => setTyped(null)}
          submit={{ label: 'Delete', danger: true, disabled: typed !== id, run: remove.mutate, busy: remove.isPending }}
        >
          <TextInput
            label={`Type its id, ${id}, to confirm`}
            data-autofocus
            value={typed}
            onChange={({ target }) => setTyped(target.value)}
          />
        </Dialog>
      )}
    </Section>
  );
}

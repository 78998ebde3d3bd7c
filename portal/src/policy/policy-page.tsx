import {
  Button,
  Checkbox,
  Group,
  MultiSelect,
  NativeSelect,
  NumberInput,
  SimpleGrid,
  Stack,
  Switch,
  Text,
  TextInput,
} from '@mantine/core';
import { useForm } from '@mantine/form';
import type { ReactNode } from 'react';
import { ApiError, call } from '../api/client.js';
import type { EditableField } from '../api/policy.js';
import { useApiMutation, useGet } from '../api/queries.js';
import { useFormats } from '../api/reference.js';
import type { SubscriptionPolicy } from '../api/types.js';
import { CHECKBOX, SideBySide, WHOLE_NUMBER_PROPS } from '../endpoint-form/section.js';
import { revealFirstError, showAtFields } from '../ui/field-errors.js';
import { CodeInput } from '../ui/inputs.js';
import { Page, Section } from '../ui/page.js';
import { QueryResult } from '../ui/states.js';
import { objectIn, type PolicyFormValues, policyOf, valuesOf } from './values.js';

// In the order of the endpoint's form.
const FIELDS: Record<EditableField, string> = {
  url: 'URL, after adding',
  eventTypes: 'Event types',
  name: 'Name',
  alias: 'Alias',
  description: 'Description',
  headers: 'Headers',
  auth: 'Authentication',
  tls: 'Certificates',
  retry: 'Retry schedule',
  timeout: 'Timeout',
  successCodes: 'Success statuses',
  rateLimit: 'Rate limit',
  maxConcurrency: 'Requests at once',
  maxPayloadBytes: 'Largest payload',
  ordered: 'Delivery in order',
  notifyEmails: 'Alert addresses',
  breaker: 'When it fails',
  labels: 'Labels',
  filter: 'Filter',
  transform: 'Transform',
  format: 'Format',
  body: 'Body',
  method: 'HTTP method',
  secret: 'Own signing secret',
  reserialize: 'JSON.stringify body',
  challenge: 'URL verification',
  batch: 'Batching',
  metadata: 'Metadata',
  externalId: 'External id',
};
const NO_LIMIT = { placeholder: 'No limit' };

export default function PolicyPage(): ReactNode {
  const query = useGet('getSubscriptionPolicy');
  // The form starts from what is saved now, not from what an earlier page read.
  const fresh = { ...query, data: query.isFetchedAfterMount ? query.data : undefined };
  return (
    <Page
      title="Endpoint policy"
      about="What customers may set, through a portal link or a manager’s key. Existing endpoints are left as they are."
    >
      <QueryResult query={fresh}>{(policy) => <PolicyForm policy={policy} />}</QueryResult>
    </Page>
  );
}

function PolicyForm({ policy }: { policy: SubscriptionPolicy }): ReactNode {
  const formats = useFormats().data?.map(({ name }) => name) ?? [];
  const form = useForm<PolicyFormValues>({
    initialValues: valuesOf(policy),
    validate: { otherDefaults: (text) => (objectIn(text) ? null : 'Must be a JSON object.') },
  });
  const showErrors = (error: Error): void => {
    const isOther = (path: string): boolean => /^defaults\.(?!(format|timeout|maxConcurrency)$)/.test(path);
    if (error instanceof ApiError && error.errors.some(({ path }) => isOther(path))) {
      form.setErrors({ otherDefaults: error.message });
      revealFirstError();
    } else showAtFields(form, error);
  };
  const save = useApiMutation(() => call('putSubscriptionPolicy', { body: policyOf(form.getValues()) }), {
    done: 'Saved',
    onError: showErrors,
  });
  return (
    <form noValidate onSubmit={form.onSubmit(() => save.mutate(), revealFirstError)}>
      <Stack maw={760} gap={32}>
        <Section title="Fields and formats">
          <Switch label="Let customers set only some fields" {...form.getInputProps('restrictsFields', CHECKBOX)} />
          {form.values.restrictsFields && (
            <Checkbox.Group aria-label="Fields that customers may set" {...form.getInputProps('editable')}>
              <SimpleGrid cols={{ base: 2, sm: 4 }} spacing="xs" verticalSpacing="xs" my="xs">
                {Object.entries(FIELDS).map(([field, label]) => (
                  <Checkbox key={field} size="xs" value={field} label={label} />
                ))}
              </SimpleGrid>
            </Checkbox.Group>
          )}
          <MultiSelect
            label="Formats that customers see"
            placeholder={form.values.formats.length === 0 ? 'All' : undefined}
            data={formats}
            searchable
            {...form.getInputProps('formats')}
          />
        </Section>
        <Section title="Limits">
          <Text size="sm" c="dimmed">
            A customer’s own value past a limit is refused. A built-in default past it is made to fit.
          </Text>
          <SideBySide>
            <NumberInput
              label="Endpoints in a tenant"
              {...NO_LIMIT}
              {...WHOLE_NUMBER_PROPS}
              {...form.getInputProps('limits.subscriptions')}
            />
            <NumberInput
              label="Most requests at once"
              {...NO_LIMIT}
              {...WHOLE_NUMBER_PROPS}
              {...form.getInputProps('limits.maxConcurrency')}
            />
            <NumberInput
              label="Most attempts"
              {...NO_LIMIT}
              {...WHOLE_NUMBER_PROPS}
              {...form.getInputProps('limits.maxAttempts')}
            />
          </SideBySide>
          <SideBySide>
            <TextInput
              label="Longest timeout"
              description="Such as 15s."
              {...NO_LIMIT}
              {...form.getInputProps('limits.timeout')}
            />
            <TextInput
              label="Shortest retry delay"
              description="Such as 30s or 5m."
              {...NO_LIMIT}
              {...form.getInputProps('limits.minRetryDelay')}
            />
          </SideBySide>
        </Section>
        <Section title="Defaults">
          <Text size="sm" c="dimmed">
            For new endpoints, whoever adds them.
          </Text>
          <SideBySide>
            <NativeSelect
              label="Default format"
              data={[{ value: '', label: 'Not set' }, ...formats]}
              {...form.getInputProps('defaults.format')}
            />
            <TextInput label="Default timeout" placeholder="The format’s" {...form.getInputProps('defaults.timeout')} />
            <NumberInput
              label="Default requests at once"
              placeholder="32"
              {...WHOLE_NUMBER_PROPS}
              {...form.getInputProps('defaults.maxConcurrency')}
            />
          </SideBySide>
          <CodeInput
            label="Other defaults"
            placeholder={'Such as {"retry": {"schedule": ["1m", "10m", "1h"]}, "body": "data"}'}
            description="A subscription’s fields, as JSON. Customers can read them."
            {...form.getInputProps('otherDefaults')}
          />
        </Section>
        <Group>
          <Button type="submit" loading={save.isPending}>
            Save policy
          </Button>
        </Group>
      </Stack>
    </form>
  );
}

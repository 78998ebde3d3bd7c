import { Button, Group, Stack, Textarea, TextInput } from '@mantine/core';
import { useForm } from '@mantine/form';
import { type ReactNode, useState } from 'react';
import { Link, useLocation } from 'wouter';
import { ApiError, call, pathOf } from '../api/client.js';
import { useApiMutation, useGet } from '../api/queries.js';
import { useFormats } from '../api/reference.js';
import type { Format, SavedSubscription, Subscription } from '../api/types.js';
import { TestDialog } from '../deliveries/test-dialog.js';
import { useParameter, useTenant } from '../shell/location.js';
import { pagePaths } from '../shell/paths.js';
import { endpointName } from '../text/reasons.js';
import { revealFirstError, showAtFields } from '../ui/field-errors.js';
import { Page } from '../ui/page.js';
import { repeatedName } from '../ui/pairs.js';
import { QueryResult } from '../ui/states.js';
import { AuthSection, HeadersSection } from './credential-sections.js';
import { BatchSection, FailureSection, FormatSection, LimitsSection, RetrySection } from './delivery-sections.js';
import { EventTypesField } from './event-types-field.js';
import { requestOf } from './request.js';
import { RoutingSection } from './routing-section.js';
import { SavedDialog } from './saved-dialog.js';
import { SideBySide } from './section.js';
import { type EndpointFormValues, valuesOf } from './values.js';

// Complaints about a whole group go to its first box.
const ALIASES = { auth: 'auth.type', tls: 'tls.cert', batch: 'batch.maxEvents', retry: 'retry.ladder' };

export default function EndpointFormPage(): ReactNode {
  const tenant = useTenant();
  const id = useParameter('id');
  const formats = useFormats();
  const saved = useGet('getSubscription', { path: { tenant, id } }, { enabled: id !== '' });
  const back = saved.data
    ? { to: pagePaths.endpoint(saved.data), label: endpointName(saved.data) }
    : { to: pagePaths.endpoints(tenant), label: 'Endpoints' };
  // The form starts from what is saved now, not from what an earlier page read.
  const fresh = { ...saved, data: saved.isFetchedAfterMount ? saved.data : undefined };
  return (
    <Page title={id ? 'Edit endpoint' : 'Add an endpoint'} back={back}>
      <QueryResult query={formats}>
        {(all) => {
          const form = (subscription?: Subscription): ReactNode => (
            <EndpointForm tenant={tenant} formats={all} subscription={subscription} backTo={back.to} />
          );
          return id ? <QueryResult query={fresh}>{form}</QueryResult> : form();
        }}
      </QueryResult>
    </Page>
  );
}

interface EndpointFormProps {
  tenant: string;
  formats: Format[];
  subscription: Subscription | undefined;
  backTo: string;
}

function EndpointForm({ tenant, formats, subscription, backTo }: EndpointFormProps): ReactNode {
  const [, navigate] = useLocation();
  const [saved] = useState(subscription);
  const [testing, setTesting] = useState(false);
  const form = useForm<EndpointFormValues>({
    initialValues: valuesOf(saved ?? {}),
    validate: {
      url: (url) => (url.trim() ? null : 'Enter the URL that events should be sent to.'),
      headers: repeatedName,
      auth: { params: repeatedName },
    },
  });
  const format = formats.find(({ name }) => name === form.values.format);
  const request = (): object => requestOf(form.getValues(), format, saved);

  const hasNews = ({ secret, publicKey, warnings }: SavedSubscription): boolean =>
    Boolean(secret) || publicKey !== saved?.publicKey || warnings.length > 0;
  const leave = (result: SavedSubscription): void => navigate(pagePaths.endpoint(result), { replace: true });
  const showErrors = (error: Error): void => {
    if (error instanceof ApiError && error.code === 'challenge_failed') {
      form.setErrors({ url: error.message });
      revealFirstError();
    } else showAtFields(form, error, ALIASES);
  };
  const save = useApiMutation(
    () =>
      saved
        ? call('updateSubscription', { path: pathOf(saved), body: request() })
        : call('createSubscription', { path: { tenant }, body: request() }),
    {
      done: saved && 'Saved',
      onError: showErrors,
      onSuccess: (result) => {
        if (!hasNews(result)) leave(result);
      },
    },
  );

  const onTestError = (error: Error): void => {
    if (!(error instanceof ApiError) || error.errors.every(({ path }) => path === 'eventType')) return;
    setTesting(false);
    showErrors(error);
  };
  const section = { form, formats, format, saved };
  return (
    <>
      <form noValidate onSubmit={form.onSubmit(() => save.mutate(), revealFirstError)}>
        <Stack maw={760}>
          <TextInput
            label="URL"
            type="url"
            required
            withAsterisk={false}
            placeholder="https://example.com/webhooks"
            autoFocus={!saved}
            {...form.getInputProps('url')}
          />
          <SideBySide>
            <TextInput label="Name" placeholder="Optional" {...form.getInputProps('name')} />
            <Textarea label="Description" placeholder="Optional" autosize {...form.getInputProps('description')} />
          </SideBySide>
          <EventTypesField form={form} />
          <div>
            <FormatSection {...section} />
            <BatchSection {...section} />
            <RetrySection {...section} />
            <AuthSection {...section} />
            <HeadersSection {...section} />
            <LimitsSection {...section} />
            <RoutingSection {...section} />
            <FailureSection {...section} />
            <Group className="action-bar" gap="xs">
              <Button type="submit" loading={save.isPending}>
                {saved ? 'Save changes' : 'Add endpoint'}
              </Button>
              <Button
                variant="default"
                onClick={() => (form.validate().hasErrors ? revealFirstError() : setTesting(true))}
              >
                Send test
              </Button>
              <Button variant="default" ml="auto" component={Link} to={backTo}>
                Cancel
              </Button>
            </Group>
          </div>
        </Stack>
      </form>
      {testing && (
        <TestDialog
          onClose={() => setTesting(false)}
          onError={onTestError}
          send={(eventType) =>
            call('testSubscriptionSettings', {
              path: { tenant },
              body: { ...request(), eventType, subscriptionId: saved?.id },
            })
          }
        />
      )}
      {save.data && hasNews(save.data) && (
        <SavedDialog result={save.data} before={saved} onClose={() => leave(save.data)} />
      )}
    </>
  );
}

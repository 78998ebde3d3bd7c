import { Button, Group, Stack, TextInput } from '@mantine/core';
import { useForm } from '@mantine/form';
import { type ReactNode, useState } from 'react';
import { Link, useLocation } from 'wouter';
import { ApiError, call, pathOf } from '../api/client.js';
import { useEditable } from '../api/policy.js';
import { useApiMutation } from '../api/queries.js';
import type { SavedSubscription, Subscription, SubscriptionPolicy } from '../api/types.js';
import { TestDialog } from '../deliveries/test-dialog.js';
import { pagePaths } from '../shell/paths.js';
import { revealFirstError, showAtFields } from '../ui/field-errors.js';
import { repeatedName } from '../ui/pairs.js';
import { EventTypesField } from './event-types-field.js';
import { MoreSettings } from './more-settings.js';
import { onlyEditable, requestOf } from './request.js';
import { SavedDialog } from './saved-dialog.js';
import { defaultFormatOf } from './starting-settings.js';
import { CUSTOM, type EndpointFormValues, type FormatChoice, type StartingSettings, valuesOf } from './values.js';

// Complaints about a whole group go to its first box.
const ALIASES = { auth: 'auth.type', tls: 'tls.cert', batch: 'batch.maxEvents', retry: 'retry.ladder' };
// These name no field, and are about one.
const FIELDS_BY_CODE: Record<string, string> = { challenge_failed: 'url', alias_taken: 'alias' };

export type SavedEndpoint = Omit<Subscription, 'headers'> & Pick<StartingSettings, 'headers'>;

interface EndpointFormProps {
  tenant: string;
  policy: SubscriptionPolicy;
  formats: FormatChoice[];
  subscription: SavedEndpoint | undefined;
  backTo: string;
}

export function EndpointForm({ tenant, policy, formats, subscription, backTo }: EndpointFormProps): ReactNode {
  const [, navigate] = useLocation();
  const [saved] = useState(subscription);
  const [testing, setTesting] = useState(false);
  const may = useEditable();
  const formatNamed = (name: string): FormatChoice | undefined => formats.find((format) => format.name === name);
  const form = useForm<EndpointFormValues>({
    initialValues: valuesOf(saved ?? formatNamed(defaultFormatOf(policy))?.defaults ?? {}),
    validate: {
      url: (url) => (url.trim() ? null : 'Enter the URL that events should be sent to.'),
      headers: repeatedName,
      auth: { params: repeatedName },
    },
  });
  const format = formatNamed(form.values.format);
  const request = (): object => onlyEditable(requestOf(form.getValues(), format, saved), policy.editable);

  const hasNews = ({ secret, publicKey, warnings }: SavedSubscription): boolean =>
    Boolean(secret) || publicKey !== saved?.publicKey || warnings.length > 0;
  const leave = (result: SavedSubscription): void => navigate(pagePaths.endpoint(result), { replace: true });
  const showErrors = (error: Error): void => {
    const field = error instanceof ApiError && FIELDS_BY_CODE[error.code];
    if (field) {
      form.setErrors({ [field]: error.message });
      revealFirstError();
    } else {
      // The box for delays is not there while a named schedule is chosen.
      const schedule = form.values.retry.ladder === CUSTOM ? 'retry.schedule' : 'retry.ladder';
      showAtFields(form, error, { ...ALIASES, 'retry.schedule': schedule });
    }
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
  const isUrlFixed = saved !== undefined && !may('url');
  return (
    <>
      <form noValidate onSubmit={form.onSubmit(() => save.mutate(), revealFirstError)}>
        <Stack maw={760} gap="lg">
          <TextInput
            label="URL"
            type="url"
            required
            withAsterisk={false}
            placeholder="https://example.com/webhooks"
            description={
              isUrlFixed ? 'To use another URL, add a new endpoint.' : 'Where your server receives webhooks.'
            }
            readOnly={isUrlFixed}
            autoFocus={!saved}
            {...form.getInputProps('url')}
          />
          {may('eventTypes') && <EventTypesField form={form} />}
          <div>
            <MoreSettings
              form={form}
              formats={formats}
              format={format}
              saved={saved}
              may={may}
              limits={policy.limits ?? {}}
            />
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

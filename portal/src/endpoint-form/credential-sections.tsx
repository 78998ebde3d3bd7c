import { NativeSelect, PasswordInput, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { plural } from '../text/quantities.js';
import { Collapsible } from '../ui/collapsible.js';
import { CodeInput, PairsInput } from '../ui/inputs.js';
import { filledPairs } from '../ui/pairs.js';
import { type SectionProps, SideBySide } from './section.js';

const METHODS = [
  { value: 'none', label: 'None' },
  { value: 'basic', label: 'Username and password (Basic)' },
  { value: 'bearer', label: 'Bearer token' },
  { value: 'oauth2', label: 'OAuth2 client credentials' },
];

const KEPT = 'A secret value reads [hidden]. Leave that as it is to keep the value.';
// Keeps a password manager from offering the reader's own.
const UNFILLED = { autoComplete: 'new-password' };

export function AuthSection({ form, saved, may }: SectionProps): ReactNode {
  const { auth, tls } = form.values;
  const summary = [
    METHODS.find(({ value }) => value === auth.type)?.label,
    tls.ca && 'private CA',
    tls.cert && 'client certificate',
  ];
  return (
    <Collapsible title="Authentication" summary={summary.filter(Boolean).join(', ')}>
      {may('auth') && <AuthFields form={form} />}
      {may('tls') && (
        <SideBySide>
          <CodeInput label="Private CA" placeholder="PEM" maxRows={6} {...form.getInputProps('tls.ca')} />
          <CodeInput label="Client certificate" placeholder="PEM" maxRows={6} {...form.getInputProps('tls.cert')} />
          <CodeInput label="Client key" placeholder="PEM" maxRows={6} {...form.getInputProps('tls.key')} />
        </SideBySide>
      )}
      {(saved?.auth ?? saved?.tls) && (
        <Text size="xs" c="dimmed">
          {KEPT}
        </Text>
      )}
    </Collapsible>
  );
}

function AuthFields({ form }: Pick<SectionProps, 'form'>): ReactNode {
  const { auth } = form.values;
  return (
    <>
      <NativeSelect
        label="Authenticate with"
        data={METHODS}
        description="Requests are signed either way."
        {...form.getInputProps('auth.type')}
      />
      {auth.type === 'basic' && (
        <SideBySide>
          <TextInput label="Username" autoComplete="off" {...form.getInputProps('auth.username')} />
          <PasswordInput label="Password" {...UNFILLED} {...form.getInputProps('auth.password')} />
        </SideBySide>
      )}
      {auth.type === 'bearer' && <PasswordInput label="Token" {...UNFILLED} {...form.getInputProps('auth.token')} />}
      {auth.type === 'oauth2' && (
        <>
          <TextInput label="Token URL" {...form.getInputProps('auth.tokenUrl')} />
          <SideBySide>
            <TextInput label="Client id" autoComplete="off" {...form.getInputProps('auth.clientId')} />
            <PasswordInput label="Client secret" {...UNFILLED} {...form.getInputProps('auth.clientSecret')} />
          </SideBySide>
          <SideBySide>
            <TextInput label="Scope" placeholder="Optional" {...form.getInputProps('auth.scope')} />
            <TextInput label="Audience" placeholder="Optional" {...form.getInputProps('auth.audience')} />
          </SideBySide>
          <PairsInput
            noun="Token parameter"
            description="Anything else that the token server asks for, such as resource."
            {...form.getInputProps('auth.params')}
          />
        </>
      )}
    </>
  );
}

export function HeadersSection({ form, saved }: SectionProps): ReactNode {
  const count = filledPairs(form.values.headers).length;
  return (
    <Collapsible title="Headers" summary={count === 0 ? 'None' : plural(count, 'header')}>
      <PairsInput
        noun="Header"
        description={
          Object.keys(saved?.headers ?? {}).length > 0 ? KEPT : 'Sent with every request, and stored encrypted.'
        }
        {...form.getInputProps('headers')}
      />
    </Collapsible>
  );
}

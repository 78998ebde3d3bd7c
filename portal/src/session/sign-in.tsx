import { Button, Center, Checkbox, Paper, PasswordInput, Stack, Text, Title } from '@mantine/core';
import { type ReactNode, useEffect, useState } from 'react';
import { useLocation } from 'wouter';
import { Brand } from '../shell/brand.js';
import { useBranding } from '../shell/branding.js';
import { Banner } from '../ui/banner.js';
import { noteDestination } from './destination.js';
import { type SignInRefusal, signIn, tokenIn } from './token.js';

export function SignIn({ refusal }: { refusal: SignInRefusal | undefined }): ReactNode {
  const [entered, setEntered] = useState('');
  const [remember, setRemember] = useState(false);
  const { name } = useBranding();
  const [path] = useLocation();
  useEffect(() => noteDestination(path), [path]);

  return (
    <Center component="main" mih="100dvh" p="md" bg="var(--wash)">
      <Stack w={400} maw="100%" gap="lg">
        <Brand />
        <Paper
          component="form"
          withBorder
          p="xl"
          onSubmit={(event) => {
            event.preventDefault();
            signIn(tokenIn(entered.trim()) ?? entered.trim(), remember);
          }}
        >
          <Stack>
            <Title order={1}>Sign in</Title>
            {refusal && (
              <Banner tone={refusal.code === 'expired_credentials' ? 'warn' : 'bad'} role="alert">
                {refusal.message}
              </Banner>
            )}
            <PasswordInput
              label="API key or portal link"
              required
              withAsterisk={false}
              autoFocus
              autoComplete="current-password"
              value={entered}
              onChange={(event) => setEntered(event.target.value)}
            />
            <Checkbox
              label="Stay signed in on this device"
              checked={remember}
              onChange={(event) => setRemember(event.target.checked)}
            />
            <Button type="submit" size="sm">
              Sign in
            </Button>
          </Stack>
        </Paper>
        <Text c="dimmed" size="sm">
          If you receive webhooks, open this portal from {name ?? 'the application that sends them'}.
          {name === null && ' If you run this server, use its admin key.'}
        </Text>
      </Stack>
    </Center>
  );
}

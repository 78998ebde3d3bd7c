import { Button, ColorInput, FileButton, Group, Input, SimpleGrid, Stack, Text, TextInput } from '@mantine/core';
import { useForm } from '@mantine/form';
import { type ReactNode, useState } from 'react';
import { DEFAULT_COLOR, isColor } from '../../../src/core/branding/palette.js';
import { call } from '../api/client.js';
import { useApiMutation, useGet } from '../api/queries.js';
import type { Branding } from '../api/types.js';
import { applyBranding } from '../shell/branding.js';
import { Dialog } from '../ui/dialog.js';
import { showAtFields } from '../ui/field-errors.js';
import { Page, Section } from '../ui/page.js';
import { QueryResult } from '../ui/states.js';
import { BrandingPreview } from './branding-preview.js';
import { logoFrom } from './logo-file.js';

export default function BrandingPage(): ReactNode {
  const query = useGet('getBranding');
  return (
    <Page title="Branding" about="What your customers see in the portal and in emails, in place of Hooklane.">
      <QueryResult query={query}>{(saved) => <Editor key={JSON.stringify(saved)} saved={saved} />}</QueryResult>
    </Page>
  );
}

function Editor({ saved }: { saved: Branding }): ReactNode {
  const form = useForm({
    initialValues: {
      name: saved.name ?? '',
      logo: saved.logo ?? '',
      color: saved.color ?? '',
      manageUrl: saved.manageUrl ?? '',
      supportUrl: saved.supportUrl ?? '',
    },
  });
  const { name, logo, color } = form.getValues();
  const save = useApiMutation(
    () => {
      const fields = Object.entries(form.getValues()).map(([field, text]) => [field, text.trim() || null] as const);
      return call('putBranding', { body: { ...Object.fromEntries(fields), name } });
    },
    { done: 'Saved', onSuccess: applyBranding, onError: (error) => showAtFields(form, error) },
  );
  const choose = (file: File | null): void => {
    if (!file) return;
    logoFrom(file).then(
      (dataUrl) => form.setFieldValue('logo', dataUrl),
      () => form.setFieldError('logo', 'This file cannot be read as an image.'),
    );
  };
  const draft = {
    name: name.trim() || 'Your product',
    logo: logo || null,
    color: isColor(color) ? color : DEFAULT_COLOR,
  };

  return (
    <SimpleGrid cols={{ base: 1, md: 2 }} spacing={40}>
      <form noValidate onSubmit={form.onSubmit(() => save.mutate())}>
        <Stack>
          <TextInput label="Name" description="Also the sender of emails." {...form.getInputProps('name')} />
          <Input.Wrapper
            label="Logo"
            labelElement="div"
            description="Also the icon of the browser’s tab, so a square one is best. It is stored as a small PNG."
            error={form.errors.logo}
          >
            <Group gap="xs">
              <FileButton accept="image/*" onChange={choose} inputProps={{ 'aria-label': 'Logo file' }}>
                {(props) => (
                  <Button variant="default" {...props}>
                    Choose an image
                  </Button>
                )}
              </FileButton>
              {logo && (
                <Button variant="default" onClick={() => form.setFieldValue('logo', '')}>
                  Remove the logo
                </Button>
              )}
            </Group>
          </Input.Wrapper>
          <ColorInput
            label="Colour"
            placeholder={DEFAULT_COLOR}
            description="It is darkened or lightened where it could not be read."
            withEyeDropper={false}
            {...form.getInputProps('color')}
          />
          <TextInput
            label="Your webhooks page"
            placeholder="https://app.example.com/webhooks?endpoint={subscription}"
            description="Where emails and expired links lead. {tenant} and {subscription} are filled in."
            {...form.getInputProps('manageUrl')}
          />
          <TextInput
            label="Support"
            placeholder="https://example.com/support"
            description="A web page, or a mailto: address."
            {...form.getInputProps('supportUrl')}
          />
          <Group gap="xs">
            <Button type="submit" loading={save.isPending}>
              Save
            </Button>
            {saved.name !== null && <Removal />}
          </Group>
        </Stack>
      </form>
      <Section title="Preview">
        <BrandingPreview {...draft} theme="light" />
        <BrandingPreview {...draft} theme="dark" />
      </Section>
    </SimpleGrid>
  );
}

function Removal(): ReactNode {
  const [asking, setAsking] = useState(false);
  const remove = useApiMutation(() => call('deleteBranding'), {
    done: 'Removed',
    onSuccess: () => applyBranding({ name: null, logo: null, color: null }),
  });
  return (
    <>
      <Button variant="default" onClick={() => setAsking(true)}>
        Remove the branding
      </Button>
      {asking && (
        <Dialog
          title="Remove the branding?"
          onClose={() => setAsking(false)}
          submit={{ label: 'Remove', danger: true, run: remove.mutate, busy: remove.isPending }}
        >
          <Text>Customers will see Hooklane’s name and logo, and emails will no longer lead to your application.</Text>
        </Dialog>
      )}
    </>
  );
}

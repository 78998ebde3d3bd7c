import { Checkbox, NativeSelect, PasswordInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { Collapsible } from '../ui/collapsible.js';
import { CHECKBOX, type SectionProps, SideBySide } from './section.js';
import { onFormatChange } from './values.js';

/** The formats to choose from, if there is a choice. An endpoint can keep one that is no longer offered. */
function choicesOf({ formats, saved, may }: SectionProps): string[] {
  const names = new Set([...formats.map(({ name }) => name), ...(saved?.format ? [saved.format] : [])]);
  return may('format') && names.size > 1 ? [...names] : [];
}

/** A saved endpoint's secret is changed by rotating it, unless the format changes too. */
const takesSecret = ({ form, saved, may }: SectionProps): boolean =>
  may('secret') && saved?.format !== form.values.format;

export const offersFormatSettings = (props: SectionProps): boolean =>
  choicesOf(props).length > 0 || takesSecret(props) || props.may('body', 'method', 'reserialize', 'challenge');

export function FormatSection(props: SectionProps): ReactNode {
  const { form, formats, format, saved, may } = props;
  const choices = choicesOf(props);
  const choose = (name: string): void => {
    const next = formats.find((candidate) => candidate.name === name);
    form.setValues({
      ...(next ? onFormatChange(form.values, format, next) : { format: name }),
      ...(name === saved?.format && { secret: '' }),
    });
  };
  return (
    <Collapsible title="Format and signing" summary={choices.length > 0 && form.values.format}>
      {choices.length > 0 && (
        <NativeSelect
          label="Format"
          description={format?.description}
          data={choices}
          {...form.getInputProps('format')}
          onChange={({ target }) => choose(target.value)}
        />
      )}
      <SideBySide>
        {may('body') && (
          <NativeSelect
            label="Body"
            data={[
              { value: 'envelope', label: 'The whole event' },
              { value: 'data', label: 'Only the event’s data' },
            ]}
            {...form.getInputProps('body')}
          />
        )}
        {may('method') && (
          <NativeSelect
            label="HTTP method"
            data={['POST', 'PUT', 'PATCH', 'DELETE', 'GET']}
            description={form.values.method === 'GET' && 'A GET has no body, so no data is sent.'}
            {...form.getInputProps('method')}
          />
        )}
      </SideBySide>
      {takesSecret(props) && (
        <PasswordInput
          label={format?.algorithm === 'ed25519' ? 'Your own private key' : 'Your own signing secret'}
          placeholder={saved ? 'The present one is kept if it suits' : 'Generated if left empty'}
          autoComplete="new-password"
          {...form.getInputProps('secret')}
        />
      )}
      {may('reserialize') && (
        <Checkbox
          label="Write the body as JSON.stringify would"
          description="For code that parses the body before it checks the signature. Long numbers are rounded."
          {...form.getInputProps('reserialize', CHECKBOX)}
        />
      )}
      {may('challenge') && (
        <Checkbox
          label="Verify the URL before saving"
          description="It must answer a GET request with the value of the challenge parameter."
          {...form.getInputProps('challenge', CHECKBOX)}
        />
      )}
    </Collapsible>
  );
}

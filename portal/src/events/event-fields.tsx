import { useForm, type UseFormReturnType } from '@mantine/form';
import type { ReactNode } from 'react';
import { useCatalog } from '../api/reference.js';
import { RawJson } from '../api/types.js';
import { TypeInput } from '../catalog/type-input.js';
import { indent, jsonFault } from '../text/json.js';
import { CodeInput, PairsInput } from '../ui/inputs.js';
import { filledPairs, type Pair } from '../ui/pairs.js';

interface EventValues {
  type: string;
  data: string;
  labels: Pair[];
  idempotencyKey: string;
  deliverAt: string;
  externalId: string;
  eraseAfter: string;
  isRaw: boolean;
  contentType: string;
}

type EventForm = UseFormReturnType<EventValues>;

const NO_DATA = '{}';

export function useEventForm(): EventForm {
  return useForm<EventValues>({
    initialValues: {
      type: '',
      data: NO_DATA,
      labels: [],
      idempotencyKey: '',
      deliverAt: '',
      externalId: '',
      eraseAfter: '',
      isRaw: false,
      contentType: '',
    },
    validate: {
      type: (type) => (type.trim() ? null : 'Enter a type, such as email.delivered.'),
      data: (data, { isRaw }) => (isRaw ? null : jsonFault(data)),
    },
  });
}

/** The data goes as it was typed. */
export function eventOf({ type, data, labels, isRaw, contentType }: EventValues): object {
  const content = isRaw
    ? { raw: { text: data, contentType: contentType.trim() || undefined } }
    : { data: new RawJson(data) };
  return { type: type.trim(), ...content, labels: labelsOf(filledPairs(labels)) };
}

function labelsOf(pairs: Pair[]): object {
  return Object.fromEntries(
    pairs.map(([name, value]) => {
      const values = pairs.filter(([other]) => other === name).map(([, each]) => each);
      return [name, values.length > 1 ? values : value];
    }),
  );
}

/** `children` go below the data. */
export function EventFields({ form, children }: { form: EventForm; children?: ReactNode }): ReactNode {
  const catalog = useCatalog().data;
  const exampleOf = (wanted: string): string =>
    indent(catalog?.find(({ type }) => type === wanted)?.example?.text ?? NO_DATA);
  const chooseType = (type: string): void => {
    // What someone has typed is never replaced by an example.
    if (form.values.data === exampleOf(form.values.type)) form.setFieldValue('data', exampleOf(type));
    form.setFieldValue('type', type);
  };
  return (
    <>
      <TypeInput
        label="Type"
        placeholder="Such as email.delivered"
        {...form.getInputProps('type')}
        onChange={chooseType}
      />
      <CodeInput
        label="Data"
        description={
          form.values.isRaw
            ? 'Any text, which stays exactly as you write it.'
            : 'Any JSON. Numbers and the order of keys stay as you write them.'
        }
        {...form.getInputProps('data')}
      />
      {children}
      <PairsInput
        noun="Label"
        description="Repeat a name to give it several values."
        {...form.getInputProps('labels')}
      />
    </>
  );
}

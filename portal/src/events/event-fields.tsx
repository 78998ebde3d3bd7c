import { useForm, type UseFormReturnType } from '@mantine/form';
import type { ReactNode } from 'react';
import { useCatalog } from '../api/reference.js';
import { RawJson } from '../api/types.js';
import { TypeInput } from '../catalog/type-input.js';
import { indent, jsonFault } from '../text/json.js';
import { CodeInput, PairsInput } from '../ui/inputs.js';
import { filledPairs, type Pair, repeatedName } from '../ui/pairs.js';

interface EventValues {
  type: string;
  data: string;
  labels: Pair[];
  idempotencyKey: string;
  deliverAt: string;
}

type EventForm = UseFormReturnType<EventValues>;

const NO_DATA = '{}';

export function useEventForm(): EventForm {
  return useForm<EventValues>({
    initialValues: { type: '', data: NO_DATA, labels: [], idempotencyKey: '', deliverAt: '' },
    validate: {
      type: (type) => (type.trim() ? null : 'Enter a type, such as email.delivered.'),
      data: jsonFault,
      labels: repeatedName,
    },
  });
}

/** The data goes as it was typed. */
export function eventOf({ type, data, labels }: EventValues): object {
  return { type: type.trim(), data: new RawJson(data), labels: Object.fromEntries(filledPairs(labels)) };
}

export function EventFields({ form }: { form: EventForm }): ReactNode {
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
        description="Any JSON. Numbers and the order of keys stay as you write them."
        {...form.getInputProps('data')}
      />
      <PairsInput noun="Label" {...form.getInputProps('labels')} />
    </>
  );
}

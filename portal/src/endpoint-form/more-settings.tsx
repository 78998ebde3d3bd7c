import { Textarea, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { EditableField } from '../api/policy.js';
import { capitalise } from '../text/reasons.js';
import { Collapsible } from '../ui/collapsible.js';
import { AuthSection, HeadersSection } from './credential-sections.js';
import { BatchSection, FailureSection, LimitsSection } from './delivery-sections.js';
import { FormatSection, offersFormatSettings } from './format-section.js';
import { RetrySection } from './retry-section.js';
import { RoutingSection } from './routing-section.js';
import { type SectionProps, SideBySide } from './section.js';

type Shown = (props: SectionProps) => boolean;

const withAnyOf =
  (...fields: EditableField[]): Shown =>
  ({ may }) =>
    may(...fields);

// What customers need most often comes first.
const SECTIONS: [topic: string, view: (props: SectionProps) => ReactNode, shown: Shown][] = [
  ['headers', HeadersSection, withAnyOf('headers')],
  ['authentication', AuthSection, withAnyOf('auth', 'tls')],
  ['retries', RetrySection, withAnyOf('retry')],
  [
    'limits',
    LimitsSection,
    withAnyOf('timeout', 'successCodes', 'rateLimit', 'maxConcurrency', 'maxPayloadBytes', 'ordered'),
  ],
  ['alerts', FailureSection, withAnyOf('notifyEmails', 'breaker')],
  ['filters', RoutingSection, withAnyOf('labels', 'filter', 'transform')],
  ['format', FormatSection, offersFormatSettings],
  ['batching', BatchSection, withAnyOf('batch')],
];
// As many as fit beside the title on a phone.
const TOPICS_NAMED = 3;

/** Everything but the URL and the event types, as far as the policy lets the caller set it. */
export function MoreSettings(props: SectionProps): ReactNode {
  const { form, may } = props;
  const sections = SECTIONS.filter(([, , shown]) => shown(props));
  const named = (['name', 'description', 'alias'] as const).find((field) => may(field));
  const topics = [...(named ? [named] : []), ...sections.map(([topic]) => topic)];
  if (topics.length === 0) return null;
  const summary = capitalise(topics.slice(0, TOPICS_NAMED).join(', ')) + (topics.length > TOPICS_NAMED ? '…' : '');
  return (
    <Collapsible title="More settings" summary={summary}>
      <SideBySide>
        {may('name') && <TextInput label="Name" placeholder="Optional" {...form.getInputProps('name')} />}
        {may('alias') && (
          <TextInput
            label="Alias"
            placeholder="Optional"
            description="Works in place of the id in API calls."
            {...form.getInputProps('alias')}
          />
        )}
      </SideBySide>
      {may('description') && (
        <Textarea label="Description" placeholder="Optional" autosize {...form.getInputProps('description')} />
      )}
      {sections.length > 0 && (
        <div>
          {sections.map(([topic, Section]) => (
            <Section key={topic} {...props} />
          ))}
        </div>
      )}
    </Collapsible>
  );
}

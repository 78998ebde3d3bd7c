import { SimpleGrid } from '@mantine/core';
import type { ReactNode } from 'react';
import { useEditable, usePolicy } from '../api/policy.js';
import { useGet } from '../api/queries.js';
import type { Subscription } from '../api/types.js';
import { formatPercent, plural, formatBytes } from '../text/quantities.js';
import { Code } from '../ui/code.js';
import { Copyable } from '../ui/copy.js';
import { DescriptionList } from '../ui/description-list.js';
import { Section } from '../ui/page.js';
import { Chips } from '../ui/tag.js';
import { Timestamp } from '../ui/time.js';
import { RetryTimeline } from './retry-timeline.js';

const AUTH = { basic: 'Basic', bearer: 'Bearer token', oauth2: 'OAuth2 client credentials' };

export function EndpointDetails({ subscription }: { subscription: Subscription }): ReactNode {
  const { eventTypes, labels, filter, transform, metadata, batch, rateLimit, breaker, retry, auth, tls } = subscription;
  const egressIps = useGet('listEgressIps').data?.data ?? [];
  const [may, offered] = [useEditable(), usePolicy().data?.formats];
  // A format's name means nothing to a customer who has no other to choose.
  const choosesFormat = may('format') && (offered?.some((name) => name !== subscription.format) ?? true);
  const headers = Object.keys(subscription.headers);
  return (
    <>
      <SimpleGrid cols={{ base: 1, md: 2 }} spacing="xl">
        <Section title="Endpoint">
          <DescriptionList
            of={{
              Id: <Copyable text={subscription.id} what="id" />,
              Alias: subscription.alias,
              Description: subscription.description,
              'Event types': eventTypes ? <Chips items={eventTypes} /> : 'All',
              Labels: labels && (
                <Chips items={Object.entries(labels).map(([name, value]) => `${name}:${[value].flat().join('|')}`)} />
              ),
              'Alerts go to': subscription.notifyEmails
                ? subscription.notifyEmails.join(', ') || 'Nobody'
                : 'Your account’s email addresses',
              'Sent from': egressIps.length > 0 && <Chips items={egressIps} />,
              Created: <Timestamp at={subscription.createdAt} />,
              Changed: <Timestamp at={subscription.updatedAt} />,
            }}
          />
        </Section>
        <Section title="Requests">
          <DescriptionList
            of={{
              Format: choosesFormat && subscription.format,
              Body: `${subscription.body === 'data' ? 'Only the event’s data' : 'The whole event'}${subscription.reserialize ? ', as JSON.stringify writes it' : ''}`,
              Method: subscription.method,
              Authentication: auth && AUTH[auth.type],
              Audience: auth?.type === 'oauth2' && auth.audience,
              Headers: headers.length > 0 && <Chips items={headers} />,
              Certificates:
                tls && [tls.ca && 'Private CA', tls.cert && 'Client certificate'].filter(Boolean).join(', '),
              'URL verification': subscription.challenge && 'Required',
              Batching:
                batch &&
                `Up to ${plural(batch.maxEvents, 'event')}${batch.maxBytes ? `, ${formatBytes(batch.maxBytes)}` : ''} or ${batch.maxWait}, as ${batch.encoding === 'json' ? 'JSON' : 'JSON Lines'}`,
              Success: `${[subscription.successCodes].flat().join(', ')} within ${subscription.timeout}`,
              'Requests at once': subscription.ordered ? 'One at a time, in order' : subscription.maxConcurrency,
              'Rate limit': rateLimit && `${plural(rateLimit.requests, 'request')} per ${rateLimit.per}`,
              'Largest payload': subscription.maxPayloadBytes !== null && formatBytes(subscription.maxPayloadBytes),
              'Failing when': `${formatPercent(breaker.failureRate)} of at least ${plural(breaker.minAttempts, 'attempt')} fail for ${breaker.window}`,
              'Stops when': [
                `It has been failing for ${breaker.failAfter}`,
                breaker.failOnGone && 'it answers 410',
                breaker.failOnExhaustion && 'a delivery runs out of retries',
              ]
                .filter(Boolean)
                .join(', or '),
              'After an outage': retry.catchUp ? 'Waiting retries go at once' : 'Waiting retries keep their times',
            }}
          />
        </Section>
      </SimpleGrid>
      <Section title="Retry schedule">
        <RetryTimeline schedule={retry.schedule} maxAttempts={retry.maxAttempts} />
      </Section>
      {filter && (
        <Section title="Filter">
          <Code text={filter} what="filter" />
        </Section>
      )}
      {transform && (
        <Section title={subscription.transformEnabled ? 'Transform' : 'Transform (turned off)'}>
          <Code source text={transform} what="transform" />
        </Section>
      )}
      {metadata && (
        <Section title="Metadata">
          <Code text={metadata.text} what="metadata" />
        </Section>
      )}
    </>
  );
}

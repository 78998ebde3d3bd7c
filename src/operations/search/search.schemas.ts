import { z } from 'zod';
import { searchTextSchema } from '../../infrastructure/http/search-text.js';

export const MOST_OF_A_KIND = 20;

export const searchQuerySchema = z.strictObject({
  q: searchTextSchema.describe("Part of a tenant's name, id or alias, part of an endpoint's host, or any whole id."),
});

const resultSchema = z
  .object({
    kind: z.enum(['event', 'attempt', 'batch', 'tenant', 'subscription']),
    id: z.string(),
    name: z.string().nullable().describe("A tenant's or a subscription's name, or an event's type."),
    tenantId: z.string(),
    tenantName: z.string().nullable(),
    subscriptionId: z.string().nullable().describe('For a subscription, an attempt or a batch.'),
    url: z.string().nullable().describe("That subscription's URL, with its secrets masked."),
    eventId: z.string().nullable().describe('For an event, or the first event of an attempt or a batch.'),
  })
  .meta({ id: 'SearchResult' });

export const searchResultsSchema = z
  .object({
    data: z.array(resultSchema).describe(`At most ${MOST_OF_A_KIND} of each kind, with exact matches first.`),
    truncated: z.boolean().describe('Whether there are more, which a longer text would narrow down.'),
  })
  .meta({
    id: 'SearchResults',
    examples: [
      {
        data: [
          {
            kind: 'subscription',
            id: 'sub_01qh5y2d7g000000h2m5s8zqtc',
            name: 'Billing',
            tenantId: 'acme',
            tenantName: 'Acme Inc.',
            subscriptionId: 'sub_01qh5y2d7g000000h2m5s8zqtc',
            url: 'https://hooks.acme.example/in',
            eventId: null,
          },
        ],
        truncated: false,
      },
    ],
  });

export type SearchQuery = z.infer<typeof searchQuerySchema>;
export type SearchResult = z.infer<typeof resultSchema>;
export type SearchResults = z.infer<typeof searchResultsSchema>;

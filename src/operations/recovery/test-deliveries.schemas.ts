import { z } from 'zod';
import { eventTypeFault } from '../../core/filters/event-type.js';
import { subscriptionChangeSchema } from '../../resources/subscriptions/subscriptions.schemas.js';
import { attemptSchema } from '../history/attempt-view.js';

const eventTypeSchema = z
  .string()
  .superRefine((type, context) => {
    const fault = eventTypeFault(type);
    if (fault) context.addIssue(fault);
  })
  .nullish()
  .describe(
    "The type to send, with the catalog's example as its data. By default, the format's test event, or one that the subscription wants.",
  );

export const testRequestSchema = z
  .strictObject({ eventType: eventTypeSchema })
  .meta({ id: 'TestRequest', description: 'What to send as a test.', examples: [{ eventType: 'email.sent' }] });

export type TestRequest = z.output<typeof testRequestSchema>;

export const settingsTestSchema = subscriptionChangeSchema
  .extend({
    eventType: eventTypeSchema,
    subscriptionId: z
      .string()
      .nullish()
      .describe('Try the settings as a change to this subscription, with its keys. Without it, `url` is required.'),
  })
  .meta({
    id: 'SettingsTest',
    description: "A subscription's settings, to try without saving them.",
    examples: [{ url: 'https://example.com/webhooks', eventType: 'email.sent' }],
  });

export type SettingsTest = z.output<typeof settingsTestSchema>;

const keySchema = z.object({
  secret: z.string().optional().describe('What it was signed with, if a secret was made up for this test.'),
  publicKey: z.string().optional().describe('What verifies it, for an Ed25519 key that is not saved.'),
});

export type ShownKey = z.output<typeof keySchema>;

export const settingsTestResultSchema = attemptSchema.extend(keySchema.shape).meta({
  id: 'SettingsTestResult',
  description: 'The attempt, which is not recorded.',
  examples: attemptSchema.meta()?.examples,
});

export type SettingsTestResult = z.output<typeof settingsTestResultSchema>;

// Written by `npm run generate` from the OpenAPI document.
import type { RawJson } from './raw-json.js';

export type Actor = components['schemas']['Actor'];
export type ApiKey = components['schemas']['ApiKey'];
export type ApiKeyPage = components['schemas']['ApiKeyPage'];
export type Attempt = components['schemas']['Attempt'];
export type AttemptBody = components['schemas']['AttemptBody'];
export type AttemptError = components['schemas']['AttemptError'];
export type AttemptPage = components['schemas']['AttemptPage'];
export type AttemptRequest = components['schemas']['AttemptRequest'];
export type AttemptResponse = components['schemas']['AttemptResponse'];
export type AttemptTotals = components['schemas']['AttemptTotals'];
export type AuditEntry = components['schemas']['AuditEntry'];
export type AuditEntryPage = components['schemas']['AuditEntryPage'];
export type Backlog = components['schemas']['Backlog'];
export type BacklogChoice = components['schemas']['BacklogChoice'];
export type Branding = components['schemas']['Branding'];
export type BrandingSettings = components['schemas']['BrandingSettings'];
export type CreatedApiKey = components['schemas']['CreatedApiKey'];
export type Delivery = components['schemas']['Delivery'];
export type DeliveryChange = components['schemas']['DeliveryChange'];
export type DeliveryCounts = components['schemas']['DeliveryCounts'];
export type DeliveryPage = components['schemas']['DeliveryPage'];
export type DryRun = components['schemas']['DryRun'];
export type DryRunResult = components['schemas']['DryRunResult'];
export type EgressIpPage = components['schemas']['EgressIpPage'];
export type Erasure = components['schemas']['Erasure'];
export type ErasurePage = components['schemas']['ErasurePage'];
export type Event = components['schemas']['Event'];
export type EventPage = components['schemas']['EventPage'];
export type EventSummary = components['schemas']['EventSummary'];
export type EventSummaryPage = components['schemas']['EventSummaryPage'];
export type EventType = components['schemas']['EventType'];
export type EventTypeChange = components['schemas']['EventTypeChange'];
export type EventTypeDefinition = components['schemas']['EventTypeDefinition'];
export type EventTypePage = components['schemas']['EventTypePage'];
export type EventWithDeliveries = components['schemas']['EventWithDeliveries'];
export type Exhausted = components['schemas']['Exhausted'];
export type Format = components['schemas']['Format'];
export type FormatDefinition = components['schemas']['FormatDefinition'];
export type FormatPage = components['schemas']['FormatPage'];
export type HeaderValues = components['schemas']['HeaderValues'];
export type Health = components['schemas']['Health'];
export type Me = components['schemas']['Me'];
export type NewApiKey = components['schemas']['NewApiKey'];
export type NewErasure = components['schemas']['NewErasure'];
export type NewEvent = components['schemas']['NewEvent'];
export type NewEventBatch = components['schemas']['NewEventBatch'];
export type NewPortalLink = components['schemas']['NewPortalLink'];
export type NewReplay = components['schemas']['NewReplay'];
export type NewSubscription = components['schemas']['NewSubscription'];
export type NewTenant = components['schemas']['NewTenant'];
export type Notification = components['schemas']['Notification'];
export type NotificationPage = components['schemas']['NotificationPage'];
export type PortalLink = components['schemas']['PortalLink'];
export type PortalLinkExpiry = components['schemas']['PortalLinkExpiry'];
export type Problem = components['schemas']['Problem'];
export type PublishRateLimit = components['schemas']['PublishRateLimit'];
export type PublishedBatch = components['schemas']['PublishedBatch'];
export type PublishedEvent = components['schemas']['PublishedEvent'];
export type QueuedRetries = components['schemas']['QueuedRetries'];
export type Readiness = components['schemas']['Readiness'];
export type Replay = components['schemas']['Replay'];
export type ReplayPage = components['schemas']['ReplayPage'];
export type RetryLadder = components['schemas']['RetryLadder'];
export type RetryLadderPage = components['schemas']['RetryLadderPage'];
export type Routing = components['schemas']['Routing'];
export type RoutingPage = components['schemas']['RoutingPage'];
export type Sample = components['schemas']['Sample'];
export type SavedSubscription = components['schemas']['SavedSubscription'];
export type SearchResult = components['schemas']['SearchResult'];
export type SearchResults = components['schemas']['SearchResults'];
export type SecretRotation = components['schemas']['SecretRotation'];
export type SettingsTest = components['schemas']['SettingsTest'];
export type SettingsTestResult = components['schemas']['SettingsTestResult'];
export type SigningSecret = components['schemas']['SigningSecret'];
export type StatsBucket = components['schemas']['StatsBucket'];
export type Subscription = components['schemas']['Subscription'];
export type SubscriptionChange = components['schemas']['SubscriptionChange'];
export type SubscriptionPage = components['schemas']['SubscriptionPage'];
export type SubscriptionPolicy = components['schemas']['SubscriptionPolicy'];
export type SubscriptionPolicySettings = components['schemas']['SubscriptionPolicySettings'];
export type SubscriptionStats = components['schemas']['SubscriptionStats'];
export type SubscriptionSummary = components['schemas']['SubscriptionSummary'];
export type SystemStats = components['schemas']['SystemStats'];
export type Tenant = components['schemas']['Tenant'];
export type TenantPage = components['schemas']['TenantPage'];
export type TenantSettings = components['schemas']['TenantSettings'];
export type TenantStats = components['schemas']['TenantStats'];
export type TestRequest = components['schemas']['TestRequest'];

export interface components {
  schemas: {
    Actor: {
      /** @enum {string} */
      type: 'key' | 'portal-link' | 'jwt' | 'sql';
      /** @description The id of the key or link, a JWT's `sub`, or `admin` for the admin key. */
      id: string;
      name: string;
    };
    ApiKey: {
      id: string;
      name: string;
      /**
       * @description What the holder may do.
       * @enum {string}
       */
      role: 'admin' | 'app' | 'publisher' | 'manager' | 'viewer' | 'metrics';
      /** @description Null for a key that spans all tenants. */
      tenant: string | null;
      expiresAt: string | null;
      /** Format: date-time */
      createdAt: string;
    };
    ApiKeyPage: {
      data: components['schemas']['ApiKey'][];
      /** @description Leads to the page after this one. Null on the last page. */
      nextCursor: string | null;
      /** @description Leads to the page before this one. Null on the first page. */
      prevCursor: string | null;
    };
    /** @description One HTTP request, and what came of it. */
    Attempt: {
      id: string;
      subscriptionId: string;
      /** @description One event, or the members of a batch. */
      eventIds: string[];
      batchId: string | null;
      /** @description 1 for the first attempt at a delivery. */
      number: number;
      /** Format: date-time */
      startedAt: string;
      durationMs: number;
      /** @enum {string} */
      outcome: 'succeeded' | 'failed';
      /** @description Null if there was no answer. */
      statusCode: number | null;
      error: components['schemas']['AttemptError'] | null;
      /** @description The retry that this attempt led to, if any. */
      nextAttemptAt: string | null;
      /** @description Whether it was a test delivery. */
      test: boolean;
      /**
       * @description `manual` if somebody asked for it, as for a test, a resend or a retry by hand.
       * @enum {string}
       */
      trigger: 'scheduled' | 'manual';
      /** @description Null if a transform failed, and nothing was sent. */
      request: components['schemas']['AttemptRequest'] | null;
      response: components['schemas']['AttemptResponse'] | null;
    };
    AttemptBody: {
      /**
       * @description `stored` when it was sent, or `rendered` again from the events with the subscription's present settings. Otherwise there is no text: the data was `erased`, the events have `expired`, or a transform failed.
       * @enum {string}
       */
      source: 'stored' | 'rendered' | 'erased' | 'expired' | 'not_sent';
      text: string | null;
      /** @description Whether only the start of a stored body was kept. */
      truncated: boolean;
      /** @description Whether the subscription has been changed since, or the rendered body is not of the size that was sent. */
      mayDiffer: boolean;
    };
    AttemptError: {
      /** @description Stable, for programs. */
      code: string;
      /** @description In plain words. */
      message: string;
    };
    AttemptPage: {
      data: components['schemas']['Attempt'][];
      /** @description Leads to the page after this one. Null on the last page. */
      nextCursor: string | null;
      /** @description Leads to the page before this one. Null on the first page. */
      prevCursor: string | null;
    };
    AttemptRequest: {
      method: string;
      /** @description With its query values and the tokens in its path masked. */
      url: string;
      /** @description The values of custom headers and of `authorization` are hidden. */
      headers: {
        [key: string]: string;
      };
      /** @description The size of the whole body. */
      bytes: number;
      /** @description The start of the body. Null for a success with no transform. */
      body: string | null;
      truncated: boolean;
      /** @description True if its headers and body are not kept, as after an erasure. */
      erased?: boolean;
    };
    AttemptResponse: {
      headers: {
        [key: string]: string;
      };
      /** @description At most the first 4 KiB. */
      body: string;
      /**
       * @description `base64` for a body that is neither UTF-8 nor in the charset that it declares.
       * @enum {string}
       */
      encoding: 'utf8' | 'base64';
      truncated: boolean;
      /** @description True if its headers and body are not kept, as after an erasure. */
      erased?: boolean;
    };
    /** @description Attempts, not counting tests. A batch is one attempt. */
    AttemptTotals: {
      succeeded: number;
      failed: number;
      /** @description From 0 to 1. Null if there were no attempts, as the latencies are. */
      successRate: number | null;
      meanLatencyMs: number | null;
      slowestLatencyMs: number | null;
    };
    AuditEntry: {
      id: string;
      /** @description Null for what belongs to no tenant. */
      tenant: string | null;
      actor: components['schemas']['Actor'];
      /** @description The type of the resource and what was done to it. */
      action: string;
      resource: {
        type: string;
        id: string;
      };
      /** @description By field. A secret value reads `[hidden]`. */
      changes: RawJson;
      /** Format: date-time */
      createdAt: string;
    };
    AuditEntryPage: {
      data: components['schemas']['AuditEntry'][];
      /** @description Leads to the page after this one. Null on the last page. */
      nextCursor: string | null;
      /** @description Leads to the page before this one. Null on the first page. */
      prevCursor: string | null;
    };
    /** @description What is pending now, whatever the period. */
    Backlog: {
      /** @description Pending deliveries, whether due or not. */
      count: number;
      /** @description Whether there were too many to count, so that `count` comes from a sample. */
      estimated: boolean;
      /** @description How long ago the oldest of their events was received. */
      oldestAgeMs: number | null;
    };
    /** @description How a subscription starts again. */
    BacklogChoice: {
      /**
       * @description What to do with the events that have waited. Skipped ones can still be replayed.
       * @default deliver
       * @enum {string}
       */
      backlog?: 'deliver' | 'skip';
    };
    Branding: {
      /** @description Null while no branding is set. */
      name: string | null;
      /** @description A PNG, JPEG, GIF, WebP or SVG image of at most 100 KiB, as a base64 data URL. Emails show the first three. */
      logo: string | null;
      /** @description Such as `#0f766e`. It is darkened or lightened where it could not be read. */
      color: string | null;
      /** @description Where emails and expired links lead. `{tenant}` and `{subscription}` are filled in. Left out for a caller without credentials. */
      manageUrl?: string | null;
      /** @description Where customers get help: a web page, or a `mailto:` address. Left out for a caller without credentials. */
      supportUrl?: string | null;
    };
    BrandingSettings: {
      /** @description Your product's name, which customers see in place of Hooklane. */
      name: string;
      /** @description A PNG, JPEG, GIF, WebP or SVG image of at most 100 KiB, as a base64 data URL. Emails show the first three. */
      logo?: string | null;
      /** @description Such as `#0f766e`. It is darkened or lightened where it could not be read. */
      color?: string | null;
      /** @description Where emails and expired links lead. `{tenant}` and `{subscription}` are filled in. */
      manageUrl?: string | null;
      /** @description Where customers get help: a web page, or a `mailto:` address. */
      supportUrl?: string | null;
    };
    CreatedApiKey: {
      id: string;
      name: string;
      /**
       * @description What the holder may do.
       * @enum {string}
       */
      role: 'admin' | 'app' | 'publisher' | 'manager' | 'viewer' | 'metrics';
      /** @description Null for a key that spans all tenants. */
      tenant: string | null;
      expiresAt: string | null;
      /** Format: date-time */
      createdAt: string;
      /** @description The bearer token. It is shown only this once. */
      key: string;
    };
    /** @description One event, for one subscription. */
    Delivery: {
      eventId: string;
      subscriptionId: string;
      type: string;
      /** @enum {string} */
      status: 'pending' | 'succeeded' | 'failed' | 'skipped' | 'expired';
      /**
       * @description As `status`, but `retrying` for a pending delivery that has been tried.
       * @enum {string}
       */
      state: 'pending' | 'retrying' | 'succeeded' | 'failed' | 'skipped' | 'expired';
      /** @description Why it failed or was skipped. */
      reason: ('exhausted' | 'gone' | 'transform' | 'manual' | 'backlog' | 'erased') | null;
      /** @description How many have been made. */
      attempts: number;
      /** @description The answer to the latest attempt. */
      lastStatusCode: number | null;
      /** @description What went wrong in the latest attempt. */
      lastError: components['schemas']['AttemptError'] | null;
      batchId: string | null;
      /**
       * Format: date-time
       * @description When the event was received.
       */
      receivedAt: string;
      /** @description While it is pending, the earliest time of its next attempt. */
      nextAttemptAt: string | null;
      finishedAt: string | null;
      /** @description With `include=preview`: the first 120 characters of the event's data. Null if that is gone. */
      preview?: string | null;
    };
    /** @description What a retry, a resend or a skip did. */
    DeliveryChange: {
      eventId: string;
      /**
       * @description The status that the delivery now has.
       * @enum {string}
       */
      status: 'pending' | 'skipped';
      /** @description Every event whose delivery changed: all of a batch, or none on a repeat. */
      eventIds: string[];
    };
    DeliveryCounts: {
      /** @description Not tried yet. */
      pending: number;
      /** @description Tried, and waiting for another attempt. */
      retrying: number;
      succeeded: number;
      failed: number;
      skipped: number;
      expired: number;
      /** @description The states that may have more, as only 100,000 deliveries are read for each. */
      capped: ('pending' | 'retrying' | 'succeeded' | 'failed' | 'skipped' | 'expired')[];
    };
    DeliveryPage: {
      data: components['schemas']['Delivery'][];
      /** @description Leads to the page after this one. Null on the last page. */
      nextCursor: string | null;
      /** @description Leads to the page before this one. Null on the first page. */
      prevCursor: string | null;
    };
    DryRun: {
      eventTypes?: (string[] | string) | null;
      labels?: {
        [key: string]: string | string[];
      } | null;
      /** @description A CEL expression over `type`, `labels` and `data`. */
      filter?: string | null;
      /** @description JavaScript that defines `function transform(event)`, which returns new data, or null to skip. */
      transform?: string | null;
      event: {
        type: string;
        /** @description Any JSON value. */
        data: unknown;
        labels?: {
          [key: string]: string | string[];
        } | null;
      };
    };
    DryRunResult: {
      /** @description Whether a subscription with these settings would get the event. */
      matches: boolean;
      /** @description Why it would not. */
      reason: string | null;
      /** @description What the transform makes of the event, whether it matches or not. Null if there is no transform. */
      transform: {
        /** @enum {string} */
        outcome: 'transformed' | 'skipped' | 'failed';
        /** @description What would be sent as the data. Null unless it is transformed. */
        data: RawJson | null;
        error: string | null;
      } | null;
    };
    EgressIpPage: {
      data: string[];
      /** @description Leads to the page after this one. Null on the last page. */
      nextCursor: string | null;
      /** @description Leads to the page before this one. Null on the first page. */
      prevCursor: string | null;
    };
    /** @description A background job that erases events' data. */
    Erasure: {
      id: string;
      labels: {
        [key: string]: string | string[];
      } | null;
      since: string | null;
      /** Format: date-time */
      until: string;
      /** @enum {string} */
      status: 'running' | 'completed';
      /** @description From 0 to 1. */
      progress: number;
      /** @description The tenant's events in the range. Null until they have been counted. */
      total: number | null;
      /** @description The events looked at so far. */
      scanned: number;
      /** @description The events erased so far, not counting those that already were. */
      erased: number;
      /** Format: date-time */
      createdAt: string;
      finishedAt: string | null;
    };
    ErasurePage: {
      data: components['schemas']['Erasure'][];
      /** @description Leads to the page after this one. Null on the last page. */
      nextCursor: string | null;
      /** @description Leads to the page before this one. Null on the first page. */
      prevCursor: string | null;
    };
    Event: {
      id: string;
      type: string;
      /**
       * Format: date-time
       * @description When it happened, as the publisher said; otherwise when it was received.
       */
      timestamp: string;
      /** Format: date-time */
      receivedAt: string;
      deliverAt: string | null;
      labels: {
        [key: string]: string | string[];
      };
      idempotencyKey: string | null;
      externalId: string | null;
      /** @description The only subscription that it is for, if it was published to one. */
      subscriptionId: string | null;
      /** @description When its data is to be erased. */
      eraseAfter: string | null;
      /** @description When its data was erased. `data` is then null. */
      erasedAt: string | null;
      /** @description Set if it was published as raw text. `data` is then that text, as a string. */
      raw: {
        contentType: string | null;
      } | null;
      /** @description As it was published, less the whitespace between tokens. */
      data: RawJson;
    };
    EventPage: {
      data: components['schemas']['Event'][];
      /** @description Leads to the page after this one. Null on the last page. */
      nextCursor: string | null;
      /** @description Leads to the page before this one. Null on the first page. */
      prevCursor: string | null;
    };
    EventSummary: {
      id: string;
      type: string;
      externalId: string | null;
      /** Format: date-time */
      receivedAt: string;
      /** @description The first 120 characters of its data. Null if that was erased. */
      preview: string | null;
      /** @description The size of its data. */
      bytes: number;
      /** @description How many of its deliveries are in each state. A state that has none is left out. */
      deliveries: {
        [key: string]: number;
      };
    };
    EventSummaryPage: {
      data: components['schemas']['EventSummary'][];
      /** @description Leads to the page after this one. Null on the last page. */
      nextCursor: string | null;
      /** @description Leads to the page before this one. Null on the first page. */
      prevCursor: string | null;
    };
    EventType: {
      type: string;
      description: string;
      version: string | null;
      /** @description A JSON Schema for `data`: 2020-12, or draft-07 if its `$schema` says so. */
      schema: RawJson | null;
      /** @description The `data` of test deliveries and samples. */
      example: RawJson | null;
      /** @description Whether a publish whose `data` breaks the schema is refused. */
      enforce: boolean;
      /** @description JSON Schemas of any draft by version, such as `{"1": {…}}`. They are shown to subscribers, and never enforced. */
      schemas: RawJson | null;
      /** @description The heading under which the portal lists it. */
      group: string | null;
      /** @description Whether subscribers should move off it. */
      deprecated: boolean;
      /** @description An archived type is left out of the list, and can still be read and published. */
      archived: boolean;
      /** @description If there are any, managers and viewers see the type only through a portal link that has one of them. */
      featureFlags: string[];
      /** Format: date-time */
      createdAt: string;
      /** Format: date-time */
      updatedAt: string;
    };
    /** @description A field that is left out keeps its value, and null clears it. */
    EventTypeChange: {
      /** @description If given, as in an entry of a catalog file, it must equal the path. */
      type?: string;
      /** @description When the event is published, for subscribers. */
      description?: string;
      /** @description The version of the shape of `data`. */
      version?: string | null;
      /** @description A JSON Schema for `data`: 2020-12, or draft-07 if its `$schema` says so. */
      schema?: unknown;
      /** @description The `data` of test deliveries and samples. It must fit the schema. */
      example?: unknown;
      /** @description Whether a publish whose `data` breaks the schema is refused. */
      enforce?: boolean;
      /** @description JSON Schemas of any draft by version, such as `{"1": {…}}`. They are shown to subscribers, and never enforced. */
      schemas?: unknown;
      /** @description The heading under which the portal lists it. */
      group?: string | null;
      /** @description Whether subscribers should move off it. */
      deprecated?: boolean;
      /** @description An archived type is left out of the list, and can still be read and published. */
      archived?: boolean;
      /** @description If there are any, managers and viewers see the type only through a portal link that has one of them. */
      featureFlags?: string[] | null;
    };
    EventTypeDefinition: {
      /** @description If given, as in an entry of a catalog file, it must equal the path. */
      type?: string;
      /** @description When the event is published, for subscribers. */
      description: string;
      /** @description The version of the shape of `data`. */
      version?: string | null;
      /** @description A JSON Schema for `data`: 2020-12, or draft-07 if its `$schema` says so. */
      schema?: unknown;
      /** @description The `data` of test deliveries and samples. It must fit the schema. */
      example?: unknown;
      /** @description Whether a publish whose `data` breaks the schema is refused. */
      enforce?: boolean;
      /** @description JSON Schemas of any draft by version, such as `{"1": {…}}`. They are shown to subscribers, and never enforced. */
      schemas?: unknown;
      /** @description The heading under which the portal lists it. */
      group?: string | null;
      /** @description Whether subscribers should move off it. */
      deprecated?: boolean;
      /** @description An archived type is left out of the list, and can still be read and published. */
      archived?: boolean;
      /** @description If there are any, managers and viewers see the type only through a portal link that has one of them. */
      featureFlags?: string[] | null;
    };
    EventTypePage: {
      data: components['schemas']['EventType'][];
      /** @description Leads to the page after this one. Null on the last page. */
      nextCursor: string | null;
      /** @description Leads to the page before this one. Null on the first page. */
      prevCursor: string | null;
    };
    EventWithDeliveries: {
      id: string;
      type: string;
      /**
       * Format: date-time
       * @description When it happened, as the publisher said; otherwise when it was received.
       */
      timestamp: string;
      /** Format: date-time */
      receivedAt: string;
      deliverAt: string | null;
      labels: {
        [key: string]: string | string[];
      };
      idempotencyKey: string | null;
      externalId: string | null;
      /** @description The only subscription that it is for, if it was published to one. */
      subscriptionId: string | null;
      /** @description When its data is to be erased. */
      eraseAfter: string | null;
      /** @description When its data was erased. `data` is then null. */
      erasedAt: string | null;
      /** @description Set if it was published as raw text. `data` is then that text, as a string. */
      raw: {
        contentType: string | null;
      } | null;
      /** @description As it was published, less the whitespace between tokens. */
      data: RawJson;
      /** @description One for each subscription that the event was routed to. */
      deliveries: components['schemas']['Delivery'][];
    };
    /** @description Deliveries that ran out of retries and can be replayed, whatever the period. */
    Exhausted: {
      count: number;
      /** @description Whether there were too many to read, so that there may be more, and later ones. */
      capped: boolean;
      /** @description When the oldest of their events was received: where to start a replay. */
      since: string | null;
      /** @description When the last of them ran out of retries. */
      lastAt: string | null;
    };
    Format: {
      name: string;
      builtIn: boolean;
      /** @description Null for a built-in format. */
      createdAt: string | null;
      updatedAt: string | null;
      /** @default  */
      description: string;
      /**
       * @default hmac-sha256
       * @enum {string}
       */
      algorithm: 'hmac-sha256' | 'hmac-sha512' | 'ed25519';
      /** @description How an HMAC secret is written. */
      secret: {
        /** @default  */
        prefix: string;
        /**
         * @default hex
         * @enum {string}
         */
        encoding: 'hex' | 'base64' | 'uuid';
        /**
         * @description The random bytes in a generated secret.
         * @default 32
         */
        bytes: number;
        /**
         * @description The shortest key that a subscription may bring.
         * @default 8
         */
        minBytes: number;
      };
      /** @description What goes before the base64 of an Ed25519 public key. */
      publicKeyPrefix?: string;
      signatures: {
        header: string;
        /**
         * @description A template of what is signed.
         * @default {body}
         */
        signed: string;
        /**
         * @description Sign the raw digest of that, and not the thing itself.
         * @enum {string}
         */
        prehash?: 'sha256';
        /**
         * @description Which bytes of the secret are the HMAC key.
         * @default text
         * @enum {string}
         */
        key: 'text' | 'unprefixed' | 'decoded';
        /**
         * @default hex
         * @enum {string}
         */
        encoding: 'hex' | 'base64' | 'base64url';
        /** @description A template of what the header starts with. */
        prefix?: string;
        /**
         * @description A template of one signature in the header.
         * @default {signature}
         */
        value: string;
        /** @description Set if the header holds several signatures. */
        separator?: string;
      }[];
      /**
       * @description Other headers, each with a template of its value.
       * @default {}
       */
      headers: {
        [key: string]: string;
      };
      /** @default application/json */
      contentType: string;
      /**
       * @description A JSON template of the body for one event.
       * @default {
       *       "id": "{event.id}",
       *       "type": "{event.type}",
       *       "timestamp": "{time.iso}",
       *       "data": "{data}"
       *     }
       */
      envelope: RawJson | null;
      /** @description Null if the format cannot carry a batch. */
      batch: {
        /**
         * @description A JSON template around the list of envelopes.
         * @default {
         *       "events": "{events}"
         *     }
         */
        wrapper: RawJson | null;
        /**
         * @description Wrap a single event too.
         * @default false
         */
        always: boolean;
      } | null;
      /** @description The event of a test delivery that asks for no type. */
      test?: {
        type: string;
        /**
         * @description A JSON template of its data.
         * @default {
         *       "test": true
         *     }
         */
        data: RawJson | null;
      };
      /**
       * @description Settings for subscriptions that do not give their own.
       * @default {}
       */
      defaults: {
        reserialize?: boolean;
        batch?: {
          /** @default 500 */
          maxEvents: number;
          /**
           * @description A duration from 0s to 1h.
           * @default 30s
           */
          maxWait: string;
          /** @description A cap on a batch's body, 5 MiB unless given. An event that is larger goes in a batch of its own. */
          maxBytes?: number;
          /**
           * @default json
           * @enum {string}
           */
          encoding: 'json' | 'jsonl';
        };
        retry?: {
          /** @description A named ladder, or the delay before each retry. */
          schedule?:
            | (
                | 'standard'
                | 'svix'
                | 'resend'
                | 'lettermint'
                | 'calimatic'
                | 'notifuse'
                | 'mailtrap'
                | 'nylas'
                | 'emailengine'
              )
            | string[];
          /** @description Counts the first attempt. Cuts the ladder short, or repeats its last delay. */
          maxAttempts?: number;
          /** @description The largest share by which a delay is lengthened at random. */
          jitter?: number;
          /** @description Whether waiting retries go at once when a failing endpoint recovers, or the URL changes. */
          catchUp?: boolean;
        };
        /** @description A duration from 10ms to 60s. */
        timeout?: string;
        successCodes?: ('200' | '2xx') | (('2xx' | '3xx' | '4xx' | '5xx') | number)[];
        maxPayloadBytes?: number;
        challenge?: boolean;
        breaker?: {
          failureRate?: number;
          /** @description A duration from 100ms to 24h. */
          window?: string;
          minAttempts?: number;
          /** @description A duration from 0s to 365d. */
          failAfter?: string;
          failOnExhaustion?: boolean;
          /** @description With `false`, a 410 is retried like any other failure. */
          failOnGone?: boolean;
        };
      };
    };
    /** @description How requests are signed and wrapped. */
    FormatDefinition: {
      /** @default  */
      description?: string;
      /**
       * @default hmac-sha256
       * @enum {string}
       */
      algorithm?: 'hmac-sha256' | 'hmac-sha512' | 'ed25519';
      /**
       * @description How an HMAC secret is written.
       * @default {}
       */
      secret?: {
        /** @default  */
        prefix?: string;
        /**
         * @default hex
         * @enum {string}
         */
        encoding?: 'hex' | 'base64' | 'uuid';
        /**
         * @description The random bytes in a generated secret.
         * @default 32
         */
        bytes?: number;
        /**
         * @description The shortest key that a subscription may bring.
         * @default 8
         */
        minBytes?: number;
      };
      /** @description What goes before the base64 of an Ed25519 public key. */
      publicKeyPrefix?: string;
      signatures: {
        header: string;
        /**
         * @description A template of what is signed.
         * @default {body}
         */
        signed?: string;
        /**
         * @description Sign the raw digest of that, and not the thing itself.
         * @enum {string}
         */
        prehash?: 'sha256';
        /**
         * @description Which bytes of the secret are the HMAC key.
         * @default text
         * @enum {string}
         */
        key?: 'text' | 'unprefixed' | 'decoded';
        /**
         * @default hex
         * @enum {string}
         */
        encoding?: 'hex' | 'base64' | 'base64url';
        /** @description A template of what the header starts with. */
        prefix?: string;
        /**
         * @description A template of one signature in the header.
         * @default {signature}
         */
        value?: string;
        /** @description Set if the header holds several signatures. */
        separator?: string;
      }[];
      /**
       * @description Other headers, each with a template of its value.
       * @default {}
       */
      headers?: {
        [key: string]: string;
      };
      /** @default application/json */
      contentType?: string;
      /**
       * @description A JSON template of the body for one event.
       * @default {
       *       "id": "{event.id}",
       *       "type": "{event.type}",
       *       "timestamp": "{time.iso}",
       *       "data": "{data}"
       *     }
       */
      envelope?: unknown;
      /**
       * @description Null if the format cannot carry a batch.
       * @default {}
       */
      batch?: {
        /**
         * @description A JSON template around the list of envelopes.
         * @default {
         *       "events": "{events}"
         *     }
         */
        wrapper?: unknown;
        /**
         * @description Wrap a single event too.
         * @default false
         */
        always?: boolean;
      } | null;
      /** @description The event of a test delivery that asks for no type. */
      test?: {
        type: string;
        /**
         * @description A JSON template of its data.
         * @default {
         *       "test": true
         *     }
         */
        data?: unknown;
      };
      /** @description Settings for subscriptions that do not give their own. */
      defaults?: {
        reserialize?: boolean;
        batch?: {
          /** @default 500 */
          maxEvents?: number;
          /**
           * @description A duration from 0s to 1h.
           * @default 30s
           */
          maxWait?: string;
          /** @description A cap on a batch's body, 5 MiB unless given. An event that is larger goes in a batch of its own. */
          maxBytes?: number;
          /**
           * @default json
           * @enum {string}
           */
          encoding?: 'json' | 'jsonl';
        };
        retry?: {
          /** @description A named ladder, or the delay before each retry. */
          schedule?:
            | (
                | 'standard'
                | 'svix'
                | 'resend'
                | 'lettermint'
                | 'calimatic'
                | 'notifuse'
                | 'mailtrap'
                | 'nylas'
                | 'emailengine'
              )
            | string[];
          /** @description Counts the first attempt. Cuts the ladder short, or repeats its last delay. */
          maxAttempts?: number;
          /** @description The largest share by which a delay is lengthened at random. */
          jitter?: number;
          /** @description Whether waiting retries go at once when a failing endpoint recovers, or the URL changes. */
          catchUp?: boolean;
        };
        /** @description A duration from 10ms to 60s. */
        timeout?: string;
        successCodes?: ('2xx' | '200' | 200) | (('2xx' | '3xx' | '4xx' | '5xx') | number)[];
        maxPayloadBytes?: number;
        challenge?: boolean;
        breaker?: {
          failureRate?: number;
          /** @description A duration from 100ms to 24h. */
          window?: string;
          minAttempts?: number;
          /** @description A duration from 0s to 365d. */
          failAfter?: string;
          failOnExhaustion?: boolean;
          /** @description With `false`, a 410 is retried like any other failure. */
          failOnGone?: boolean;
        };
      };
    };
    FormatPage: {
      data: components['schemas']['Format'][];
      /** @description Leads to the page after this one. Null on the last page. */
      nextCursor: string | null;
      /** @description Leads to the page before this one. Null on the first page. */
      prevCursor: string | null;
    };
    HeaderValues: {
      /** @description The headers that were saved as `readable`, with their values. */
      headers: {
        [key: string]: string;
      };
      /** @description The names of the others. */
      hidden: string[];
    };
    Health: {
      /** @enum {string} */
      status: 'ok';
    };
    Me: {
      /**
       * @description What the holder may do.
       * @enum {string}
       */
      role: 'admin' | 'app' | 'publisher' | 'manager' | 'viewer' | 'metrics';
      /** @description Null for credentials that span all tenants. */
      tenants: string[] | null;
      actor: components['schemas']['Actor'];
      expiresAt: string | null;
      /** @description For a portal link: the page of the application that it leads back to. */
      returnUrl?: string;
    };
    NewApiKey: {
      /** @description Shown in the audit log for what the key does. */
      name: string;
      /**
       * @description What the holder may do.
       * @enum {string}
       */
      role: 'admin' | 'app' | 'publisher' | 'manager' | 'viewer' | 'metrics';
      /** @description Its id or alias. Required for `manager` and `viewer`, and optional for `publisher`. */
      tenant?: string | null;
      /** @description Without it the key works until it is revoked. */
      expiresAt?: string | null;
    };
    /** @description Which events to erase: those that meet every condition. At least one is required. */
    NewErasure: {
      labels?: {
        [key: string]: string | string[];
      } | null;
      /** @description Events received at or after this time. */
      since?: string | null;
      /** @description Events received before this time. Now, unless given. */
      until?: string | null;
    };
    NewEvent: {
      /** @description Case-sensitive, with no control character, `*` or comma. It may not start with `hooklane.`. */
      type: string;
      /** @description Any JSON value of up to 4 MiB and 128 levels. Only the whitespace between its tokens is removed. Required, unless `raw` is given. */
      data?: unknown;
      /** @description In place of `data`. With `body: "data"` exactly this text is signed and sent. Elsewhere it is a JSON string. */
      raw?: {
        text: string;
        /** @description By default, the format's. */
        contentType?: string | null;
      } | null;
      /** @description Up to 32 that subscriptions can select by. A list matches when any of its values does. */
      labels?: {
        [key: string]: string | string[];
      } | null;
      /** @description When the event happened. By default, when it was received. */
      timestamp?: string | null;
      /** @description Deliver no earlier than this time. */
      deliverAt?: string | null;
      /** @description Publishing again with the same key and content returns the first event. Other content is a 409. */
      idempotencyKey?: string | null;
      /** @description Your own id for the event, which works in a path as its id does. While the event is kept, another with it is a 409. */
      externalId?: string | null;
      /** @description When its data is erased: a duration from its receipt, such as `7d`, or an ISO 8601 time. */
      eraseAfter?: string | null;
      /** @description Send it to this subscription only, whatever its filters say. */
      subscriptionId?: string | null;
    };
    /** @description An object with `events`, a bare array, or JSON Lines. Either all events are stored or none. */
    NewEventBatch:
      | {
          events: components['schemas']['NewEvent'][];
        }
      | components['schemas']['NewEvent'][];
    NewPortalLink: {
      /**
       * @description A duration from 1s to 7d.
       * @default 1h
       */
      expiresIn?: string;
      /**
       * @description Makes the token a `viewer` instead of a `manager`.
       * @default false
       */
      readOnly?: boolean;
      /**
       * @description Who the link is for, as the audit log will name them.
       * @default Portal link
       */
      name?: string;
      /** @description For a frame in your own page: no sidebar, brand or sign-out. */
      embed?: boolean;
      /**
       * @description Without it, an embedded portal is light, and any other follows the reader's choice.
       * @enum {string}
       */
      theme?: 'light' | 'dark' | 'system';
      /** @description The id or alias of the subscription on whose page the link lands. */
      subscription?: string;
      /** @description Also shows the event types that have one of these flags. */
      featureFlags?: string[];
      /** @description The page of your application that the portal leads back to. By default, the branding's `manageUrl`. */
      returnUrl?: string;
    };
    /** @description Which events to send again. */
    NewReplay: {
      /**
       * Format: date-time
       * @description Events received at or after this time.
       */
      since: string;
      /** @description Events received before this time. Now, unless given. */
      until?: string | null;
      /**
       * @description `failed`: deliveries that failed. `unsuccessful`: those that failed, were skipped or expired. `missing`: events with no delivery, or a skipped or expired one. `all`: all of these, and those that succeeded.
       * @default failed
       * @enum {string}
       */
      only?: 'failed' | 'unsuccessful' | 'missing' | 'all';
      /** @description Only events of these types. */
      eventTypes?: (string[] | string) | null;
      labels?: {
        [key: string]: string | string[];
      } | null;
    };
    NewSubscription: {
      /** @description Where requests go. Credentials in it become Basic auth. */
      url: string;
      /**
       * @description `active` by default.
       * @enum {string}
       */
      status?: 'active' | 'paused' | 'archived';
      /** @description Your own signing secret, or Ed25519 private key. Generated by default. */
      secret?: string | null;
      /** @description A second name, unique in the tenant. It works wherever the id does. */
      alias?: string | null;
      /** @description The id that it had in the system that it was moved from. It works as a second alias. */
      externalId?: string | null;
      name?: string | null;
      description?: string | null;
      /** @description Any JSON of your own, returned as it was written. */
      metadata?: unknown;
      eventTypes?: (string[] | string) | null;
      labels?: {
        [key: string]: string | string[];
      } | null;
      /** @description A CEL expression over `type`, `labels` and `data`. */
      filter?: string | null;
      /** @description JavaScript that defines `function transform(event)`, which returns new data, or null to skip. */
      transform?: string | null;
      /** @description `true` by default. With `false`, the transform is kept and not run. */
      transformEnabled?: boolean | null;
      /** @description The name of a format. `standard` by default. */
      format?: string | null;
      /** @description `data` sends the event's data with no envelope. */
      body?: ('envelope' | 'data') | null;
      /** @description Send what `JSON.stringify(JSON.parse(body))` gives. By default, as the format says. */
      reserialize?: boolean | null;
      /** @description `POST` by default. A GET has no body. */
      method?: ('GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE') | null;
      headers?: {
        [key: string]:
          | (
              | string
              | {
                  value: string;
                  /** @description Whether those who may manage the subscription can read the value back. */
                  readable: boolean;
                }
            )
          | null;
      } | null;
      auth?:
        | (
            | {
                /** @enum {string} */
                type: 'basic';
                username: string;
                password: string;
              }
            | {
                /** @enum {string} */
                type: 'bearer';
                token: string;
              }
            | {
                /** @enum {string} */
                type: 'oauth2';
                tokenUrl: string;
                clientId: string;
                clientSecret: string;
                scope?: string;
                /** @description The API that the token is for, where the token server asks for one. */
                audience?: string;
                /** @description Further parameters of the token request. Those named like a credential are shown as `[hidden]`. */
                params?: {
                  [key: string]: string;
                };
              }
          )
        | null;
      tls?: {
        /** @description Certificates to trust in place of the public roots. */
        ca?: string;
        /** @description A client certificate, for mutual TLS. */
        cert?: string;
        /** @description The client certificate's private key. */
        key?: string;
      } | null;
      /** @description Send several events in a request. Null is none, whatever the format's default. */
      batch?: {
        /** @default 500 */
        maxEvents?: number;
        /**
         * @description A duration from 0s to 1h.
         * @default 30s
         */
        maxWait?: string;
        /** @description A cap on a batch's body, 5 MiB unless given. An event that is larger goes in a batch of its own. */
        maxBytes?: number;
        /**
         * @default json
         * @enum {string}
         */
        encoding?: 'json' | 'jsonl';
      } | null;
      /** @description A member that is left out is the format's. */
      retry?: {
        /** @description A named ladder, or the delay before each retry. */
        schedule?:
          | (
              | 'standard'
              | 'svix'
              | 'resend'
              | 'lettermint'
              | 'calimatic'
              | 'notifuse'
              | 'mailtrap'
              | 'nylas'
              | 'emailengine'
            )
          | string[];
        /** @description Counts the first attempt. Cuts the ladder short, or repeats its last delay. */
        maxAttempts?: number;
        /** @description The largest share by which a delay is lengthened at random. */
        jitter?: number;
        /** @description Whether waiting retries go at once when a failing endpoint recovers, or the URL changes. */
        catchUp?: boolean;
      } | null;
      timeout?: string | null;
      /** @description The statuses that count as delivered: `2xx`, `200`, or a list such as `["2xx", 302]`. A redirect is never followed. */
      successCodes?: (('2xx' | '200' | 200) | (('2xx' | '3xx' | '4xx' | '5xx') | number)[]) | null;
      /** @description Above it the largest fields of the data are left out. Null is no limit, whatever the format's default. */
      maxPayloadBytes?: number | null;
      /** @description Make the endpoint prove that it expects these requests. */
      challenge?: boolean | null;
      /** @description Requests above it wait, and spend no attempt. */
      rateLimit?: {
        requests: number;
        /**
         * @description A duration from 100ms to 1d.
         * @default 1m
         */
        per?: string;
      } | null;
      /** @description Requests in flight. 32 by default. */
      maxConcurrency?: number | null;
      /** @description One request at a time, in the order of publishing. */
      ordered?: boolean | null;
      /** @description When the endpoint counts as failing. A member that is left out is the format's. */
      breaker?: {
        failureRate?: number;
        /** @description A duration from 100ms to 24h. */
        window?: string;
        minAttempts?: number;
        /** @description A duration from 0s to 365d. */
        failAfter?: string;
        failOnExhaustion?: boolean;
        /** @description With `false`, a 410 is retried like any other failure. */
        failOnGone?: boolean;
      } | null;
      /** @description Who hears of a change of state. Null is the tenant's list. */
      notifyEmails?: string[] | null;
    };
    NewTenant: {
      /** @description By default a new id that starts with `app_`. */
      id?: string;
      /** @description A second name, which works wherever the id does, and can be changed. */
      alias?: string | null;
      /** @description For people. */
      name?: string | null;
      /** @description Any JSON of your own, returned as it was written. */
      metadata?: unknown;
      /** @description Who hears of a change in a subscription's state, unless it names its own addresses. */
      notifyEmails?: string[] | null;
      publishRateLimit?: components['schemas']['PublishRateLimit'] | null;
      /** @description Kept for Svix's API, and returned as it was given. It limits nothing. */
      throttleRate?: number | null;
    };
    /** @description A notice about a subscription, and what became of its email. */
    Notification: {
      id: string;
      tenantId: string;
      subscriptionId: string;
      /** @enum {string} */
      kind: 'failing' | 'failed' | 'recovered' | 'expired';
      /** @description The subscription's name at the time. */
      name: string | null;
      /** @description Its URL at the time, with query values masked. */
      url: string;
      /** @description Its `statusReason`. */
      reason: string | null;
      /** @description When the outage began. */
      since: string | null;
      lastError: string | null;
      /** @description When sending stops if the failures go on, for `failing`. */
      stopsAt: string | null;
      /** @description How many deliveries expired, for that kind. */
      expired: number | null;
      /** Format: date-time */
      createdAt: string;
      email: {
        /**
         * @description `damped`: left out because the endpoint flaps. `obsolete`: the subscription was deleted first.
         * @enum {string}
         */
        status: 'pending' | 'sent' | 'damped' | 'refused' | 'no_smtp' | 'no_recipients' | 'obsolete';
        /** @description Whom the mail server accepted it for. Only admins see admins' addresses. */
        recipients: string[];
        attempts: number;
        /** @description The mail server's last complaint. Only admins see it. */
        error: string | null;
        nextAttemptAt: string | null;
        sentAt: string | null;
      };
    };
    NotificationPage: {
      data: components['schemas']['Notification'][];
      /** @description Leads to the page after this one. Null on the last page. */
      nextCursor: string | null;
      /** @description Leads to the page before this one. Null on the first page. */
      prevCursor: string | null;
    };
    PortalLink: {
      id: string;
      /** @description Opens the portal, signed in. */
      url: string;
      /** @description The bearer token in the URL. It is shown only this once. */
      token: string;
      /** Format: date-time */
      expiresAt: string;
    };
    PortalLinkExpiry: {
      /**
       * @description How much longer they work, at most.
       * @default 0s
       */
      expiresIn?: string;
      /** @description Only the links that have one of these names. */
      names?: string[];
    };
    Problem: {
      type: string;
      title: string;
      status: number;
      /** @description Stable, for programs. */
      code: string;
      /** @description The cause and the cure, for people. */
      detail: string;
      requestId: string;
      errors: {
        path: string;
        message: string;
      }[];
      /** @description For an expired portal link: where its holder gets a new one. */
      returnUrl?: string;
    };
    PublishRateLimit: {
      /** @description Events in each period. Each event of a batch counts. */
      requests: number;
      /**
       * @description A duration from 1s to 1d.
       * @default 1m
       */
      per?: string;
    };
    PublishedBatch: {
      /** @description In the order given. */
      data: {
        id: string;
        duplicate: boolean;
      }[];
    };
    PublishedEvent: {
      id: string;
      type: string;
      /** Format: date-time */
      timestamp: string;
    };
    /** @description What a retry of all waiting deliveries did. */
    QueuedRetries: {
      /** @description The deliveries that are brought forward. */
      queued: number;
    };
    Readiness: {
      /** @enum {string} */
      status: 'ok';
      /**
       * Format: date-time
       * @description The database's clock, as this process follows it.
       */
      time: string;
    };
    /** @description A background job that queues past events for a subscription. */
    Replay: {
      id: string;
      subscriptionId: string;
      /**
       * @description `failed`: deliveries that failed. `unsuccessful`: those that failed, were skipped or expired. `missing`: events with no delivery, or a skipped or expired one. `all`: all of these, and those that succeeded.
       * @enum {string}
       */
      only: 'failed' | 'unsuccessful' | 'missing' | 'all';
      eventTypes: string[] | null;
      labels: {
        [key: string]: string | string[];
      } | null;
      /** Format: date-time */
      since: string;
      /** Format: date-time */
      until: string;
      /**
       * @description `completed` once every delivery is queued. `cancelled` if the subscription was archived first.
       * @enum {string}
       */
      status: 'running' | 'completed' | 'cancelled';
      /** @description From 0 to 1. */
      progress: number;
      /** @description The tenant's events in the range. Null until they have been counted. */
      total: number | null;
      /** @description The events looked at so far. */
      scanned: number;
      /** @description The deliveries made pending so far. */
      queued: number;
      /** Format: date-time */
      createdAt: string;
      finishedAt: string | null;
    };
    ReplayPage: {
      data: components['schemas']['Replay'][];
      /** @description Leads to the page after this one. Null on the last page. */
      nextCursor: string | null;
      /** @description Leads to the page before this one. Null on the first page. */
      prevCursor: string | null;
    };
    RetryLadder: {
      name: string;
      /** @description The wait before each retry. */
      delays: string[];
      /** @description Counts the first. */
      attempts: number;
      /** @description All of its delays together. */
      length: string;
    };
    RetryLadderPage: {
      data: components['schemas']['RetryLadder'][];
      /** @description Leads to the page after this one. Null on the last page. */
      nextCursor: string | null;
      /** @description Leads to the page before this one. Null on the first page. */
      prevCursor: string | null;
    };
    /** @description Why one subscription did or did not get an event. */
    Routing: {
      subscriptionId: string;
      name: string | null;
      /** @description With its secrets masked. */
      url: string;
      /**
       * @description The subscription's status now.
       * @enum {string}
       */
      status: 'active' | 'paused' | 'failing' | 'failed' | 'archived';
      /**
       * @description `routed` if it has a delivery, or `paused`, `endpoint_failed` or `archived` if its status holds that back. Otherwise the first thing that kept the event from it.
       * @enum {string}
       */
      reason:
        | 'routed'
        | 'paused'
        | 'endpoint_failed'
        | 'other_subscription'
        | 'created_later'
        | 'archived'
        | 'type'
        | 'label'
        | 'filter'
        | 'filter_error'
        | 'erased'
        | 'unknown';
      /** @description The reason, in plain words. */
      message: string;
      /**
       * @description Which settings the reason rests on. After a change to what the subscription receives, they are the earlier ones, read from the audit log. If those cannot be read, they are the present ones, and the reason may be wrong.
       * @enum {string}
       */
      basis: 'unchanged' | 'earlier_settings' | 'present_settings';
      delivery: components['schemas']['Delivery'] | null;
    };
    RoutingPage: {
      data: components['schemas']['Routing'][];
      /** @description Leads to the page after this one. Null on the last page. */
      nextCursor: string | null;
      /** @description Leads to the page before this one. Null on the first page. */
      prevCursor: string | null;
    };
    Sample: {
      format: string;
      /** @enum {string} */
      method: 'POST';
      headers: {
        [key: string]: string;
      };
      /** @description The exact text that is signed. */
      body: string;
      /** @description A made-up id, which some formats sign. */
      subscriptionId: string;
      /** @description Made for this sample alone, to verify it with. */
      secret?: string;
      /** @description In place of the secret, if the format signs with Ed25519. */
      publicKey?: string;
    };
    SavedSubscription: {
      id: string;
      tenantId: string;
      alias: string | null;
      /** @description The id that it had in the system that it was moved from. */
      externalId: string | null;
      /** @enum {string} */
      status: 'active' | 'paused' | 'failing' | 'failed' | 'archived';
      statusReason:
        | ('failure_rate' | 'consecutive_failures' | 'failing_too_long' | 'gone' | 'exhausted' | 'recovered' | 'manual')
        | null;
      /** @description The last error, while it is failing or failed. */
      statusDetail: string | null;
      /** Format: date-time */
      statusChangedAt: string;
      /** @description The first failure of the present outage. */
      outageStartedAt: string | null;
      /** @description For a viewer, query values and tokens in the path are masked. */
      url: string;
      name: string | null;
      description: string | null;
      /** @description Any JSON, as it was written. */
      metadata: RawJson | null;
      /** @description Null for every type. */
      eventTypes: string[] | null;
      labels: {
        [key: string]: string | string[];
      } | null;
      filter: string | null;
      transform: string | null;
      transformEnabled: boolean;
      format: string;
      /** @enum {string} */
      body: 'envelope' | 'data';
      reserialize: boolean;
      /** @enum {string} */
      method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
      /** @description Names are in lower case, and every value is `[hidden]`. */
      headers: {
        [key: string]: string;
      };
      auth:
        | (
            | {
                /** @enum {string} */
                type: 'basic';
                username: string;
                password: string;
              }
            | {
                /** @enum {string} */
                type: 'bearer';
                token: string;
              }
            | {
                /** @enum {string} */
                type: 'oauth2';
                tokenUrl: string;
                clientId: string;
                clientSecret: string;
                scope?: string;
                /** @description The API that the token is for, where the token server asks for one. */
                audience?: string;
                /** @description Further parameters of the token request. Those named like a credential are shown as `[hidden]`. */
                params?: {
                  [key: string]: string;
                };
              }
          )
        | null;
      tls: {
        /** @description Certificates to trust in place of the public roots. */
        ca?: string;
        /** @description A client certificate, for mutual TLS. */
        cert?: string;
        /** @description The client certificate's private key. */
        key?: string;
      } | null;
      batch: {
        /** @default 500 */
        maxEvents: number;
        /**
         * @description A duration from 0s to 1h.
         * @default 30s
         */
        maxWait: string;
        /** @description A cap on a batch's body, 5 MiB unless given. An event that is larger goes in a batch of its own. */
        maxBytes?: number;
        /**
         * @default json
         * @enum {string}
         */
        encoding: 'json' | 'jsonl';
      } | null;
      retry: {
        schedule: string | string[];
        maxAttempts?: number;
        jitter: number;
        catchUp: boolean;
      };
      timeout: string;
      successCodes: ('200' | '2xx') | (('2xx' | '3xx' | '4xx' | '5xx') | number)[];
      maxPayloadBytes: number | null;
      challenge: boolean;
      rateLimit: {
        requests: number;
        /**
         * @description A duration from 100ms to 1d.
         * @default 1m
         */
        per: string;
      } | null;
      maxConcurrency: number;
      ordered: boolean;
      breaker: {
        failureRate: number;
        /** @description A duration from 100ms to 24h. */
        window: string;
        minAttempts: number;
        /** @description A duration from 0s to 365d. */
        failAfter: string;
        failOnExhaustion: boolean;
        /** @description With `false`, a 410 is retried like any other failure. */
        failOnGone: boolean;
      };
      /** @description Null for the tenant's. */
      notifyEmails: string[] | null;
      /** @description What the subscriber verifies with, if the format signs with Ed25519. */
      publicKey?: string;
      /** Format: date-time */
      createdAt: string;
      /** Format: date-time */
      updatedAt: string;
      /** @description The signing secret, when this request made it. */
      secret?: string;
      /** @description What was accepted, but may not be what was meant. */
      warnings: string[];
    };
    SearchResult: {
      /** @enum {string} */
      kind: 'event' | 'attempt' | 'batch' | 'tenant' | 'subscription';
      id: string;
      /** @description A tenant's or a subscription's name, or an event's type. */
      name: string | null;
      tenantId: string;
      tenantName: string | null;
      /** @description For a subscription, an attempt or a batch. */
      subscriptionId: string | null;
      /** @description That subscription's URL, with its secrets masked. */
      url: string | null;
      /** @description For an event, or the first event of an attempt or a batch. */
      eventId: string | null;
    };
    SearchResults: {
      /** @description At most 20 of each kind, with exact matches first. */
      data: components['schemas']['SearchResult'][];
      /** @description Whether there are more, which a longer text would narrow down. */
      truncated: boolean;
    };
    SecretRotation: {
      /** @description How long the old secret goes on verifying. By default 24h if the format carries several signatures, and otherwise 0s, which also ends earlier overlaps. */
      overlap?: string | null;
      /** @description Your own signing secret, or Ed25519 private key. Generated by default. */
      secret?: string | null;
    };
    /** @description A subscription's settings, to try without saving them. */
    SettingsTest: {
      /** @description Where requests go. Credentials in it become Basic auth. */
      url?: string;
      /**
       * @description Must be the present status. Other routes change it.
       * @enum {string}
       */
      status?: 'active' | 'paused' | 'failing' | 'failed' | 'archived';
      /** @description Only with a new `format`. Otherwise, rotate the secret. */
      secret?: string | null;
      /** @description A second name, unique in the tenant. It works wherever the id does. */
      alias?: string | null;
      /** @description The id that it had in the system that it was moved from. It works as a second alias. */
      externalId?: string | null;
      name?: string | null;
      description?: string | null;
      /** @description Any JSON of your own, returned as it was written. */
      metadata?: unknown;
      eventTypes?: (string[] | string) | null;
      labels?: {
        [key: string]: string | string[];
      } | null;
      /** @description A CEL expression over `type`, `labels` and `data`. */
      filter?: string | null;
      /** @description JavaScript that defines `function transform(event)`, which returns new data, or null to skip. */
      transform?: string | null;
      /** @description `true` by default. With `false`, the transform is kept and not run. */
      transformEnabled?: boolean | null;
      /** @description The name of a format. `standard` by default. */
      format?: string | null;
      /** @description `data` sends the event's data with no envelope. */
      body?: ('envelope' | 'data') | null;
      /** @description Send what `JSON.stringify(JSON.parse(body))` gives. By default, as the format says. */
      reserialize?: boolean | null;
      /** @description `POST` by default. A GET has no body. */
      method?: ('GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE') | null;
      headers?: {
        [key: string]:
          | (
              | string
              | {
                  value: string;
                  /** @description Whether those who may manage the subscription can read the value back. */
                  readable: boolean;
                }
            )
          | null;
      } | null;
      auth?:
        | (
            | {
                /** @enum {string} */
                type: 'basic';
                username: string;
                password: string;
              }
            | {
                /** @enum {string} */
                type: 'bearer';
                token: string;
              }
            | {
                /** @enum {string} */
                type: 'oauth2';
                tokenUrl: string;
                clientId: string;
                clientSecret: string;
                scope?: string;
                /** @description The API that the token is for, where the token server asks for one. */
                audience?: string;
                /** @description Further parameters of the token request. Those named like a credential are shown as `[hidden]`. */
                params?: {
                  [key: string]: string;
                };
              }
          )
        | null;
      tls?: {
        /** @description Certificates to trust in place of the public roots. */
        ca?: string;
        /** @description A client certificate, for mutual TLS. */
        cert?: string;
        /** @description The client certificate's private key. */
        key?: string;
      } | null;
      /** @description Send several events in a request. Null is none, whatever the format's default. */
      batch?: {
        /** @default 500 */
        maxEvents?: number;
        /**
         * @description A duration from 0s to 1h.
         * @default 30s
         */
        maxWait?: string;
        /** @description A cap on a batch's body, 5 MiB unless given. An event that is larger goes in a batch of its own. */
        maxBytes?: number;
        /**
         * @default json
         * @enum {string}
         */
        encoding?: 'json' | 'jsonl';
      } | null;
      /** @description A member that is left out is the format's. */
      retry?: {
        /** @description A named ladder, or the delay before each retry. */
        schedule?:
          | (
              | 'standard'
              | 'svix'
              | 'resend'
              | 'lettermint'
              | 'calimatic'
              | 'notifuse'
              | 'mailtrap'
              | 'nylas'
              | 'emailengine'
            )
          | string[];
        /** @description Counts the first attempt. Cuts the ladder short, or repeats its last delay. */
        maxAttempts?: number;
        /** @description The largest share by which a delay is lengthened at random. */
        jitter?: number;
        /** @description Whether waiting retries go at once when a failing endpoint recovers, or the URL changes. */
        catchUp?: boolean;
      } | null;
      timeout?: string | null;
      /** @description The statuses that count as delivered: `2xx`, `200`, or a list such as `["2xx", 302]`. A redirect is never followed. */
      successCodes?: (('2xx' | '200' | 200) | (('2xx' | '3xx' | '4xx' | '5xx') | number)[]) | null;
      /** @description Above it the largest fields of the data are left out. Null is no limit, whatever the format's default. */
      maxPayloadBytes?: number | null;
      /** @description Make the endpoint prove that it expects these requests. */
      challenge?: boolean | null;
      /** @description Requests above it wait, and spend no attempt. */
      rateLimit?: {
        requests: number;
        /**
         * @description A duration from 100ms to 1d.
         * @default 1m
         */
        per?: string;
      } | null;
      /** @description Requests in flight. 32 by default. */
      maxConcurrency?: number | null;
      /** @description One request at a time, in the order of publishing. */
      ordered?: boolean | null;
      /** @description When the endpoint counts as failing. A member that is left out is the format's. */
      breaker?: {
        failureRate?: number;
        /** @description A duration from 100ms to 24h. */
        window?: string;
        minAttempts?: number;
        /** @description A duration from 0s to 365d. */
        failAfter?: string;
        failOnExhaustion?: boolean;
        /** @description With `false`, a 410 is retried like any other failure. */
        failOnGone?: boolean;
      } | null;
      /** @description Who hears of a change of state. Null is the tenant's list. */
      notifyEmails?: string[] | null;
      /** @description Ignored, so that a subscription can be sent back as it was read. */
      id?: unknown;
      /** @description Ignored, so that a subscription can be sent back as it was read. */
      tenantId?: unknown;
      /** @description Ignored, so that a subscription can be sent back as it was read. */
      publicKey?: unknown;
      /** @description Ignored, so that a subscription can be sent back as it was read. */
      statusReason?: unknown;
      /** @description Ignored, so that a subscription can be sent back as it was read. */
      statusDetail?: unknown;
      /** @description Ignored, so that a subscription can be sent back as it was read. */
      statusChangedAt?: unknown;
      /** @description Ignored, so that a subscription can be sent back as it was read. */
      outageStartedAt?: unknown;
      /** @description Ignored, so that a subscription can be sent back as it was read. */
      createdAt?: unknown;
      /** @description Ignored, so that a subscription can be sent back as it was read. */
      updatedAt?: unknown;
      /** @description Ignored, so that a subscription can be sent back as it was read. */
      warnings?: unknown;
      /** @description The type to send, with the catalog's example as its data. By default, the format's test event, or one that the subscription wants. */
      eventType?: string | null;
      /** @description Try the settings as a change to this subscription, with its keys. Without it, `url` is required. */
      subscriptionId?: string | null;
    };
    /** @description The attempt, which is not recorded. */
    SettingsTestResult: {
      id: string;
      subscriptionId: string;
      /** @description One event, or the members of a batch. */
      eventIds: string[];
      batchId: string | null;
      /** @description 1 for the first attempt at a delivery. */
      number: number;
      /** Format: date-time */
      startedAt: string;
      durationMs: number;
      /** @enum {string} */
      outcome: 'succeeded' | 'failed';
      /** @description Null if there was no answer. */
      statusCode: number | null;
      error: components['schemas']['AttemptError'] | null;
      /** @description The retry that this attempt led to, if any. */
      nextAttemptAt: string | null;
      /** @description Whether it was a test delivery. */
      test: boolean;
      /**
       * @description `manual` if somebody asked for it, as for a test, a resend or a retry by hand.
       * @enum {string}
       */
      trigger: 'scheduled' | 'manual';
      /** @description Null if a transform failed, and nothing was sent. */
      request: components['schemas']['AttemptRequest'] | null;
      response: components['schemas']['AttemptResponse'] | null;
      /** @description What it was signed with, if a secret was made up for this test. */
      secret?: string;
      /** @description What verifies it, for an Ed25519 key that is not saved. */
      publicKey?: string;
    };
    SigningSecret: {
      /** @description The current key's id. */
      id: string;
      /** @description The same key, for formats that name it by an integer. */
      number: number;
      /** @description If the format signs with HMAC. */
      secret?: string;
      /** @description If the format signs with Ed25519. */
      publicKey?: string;
      /** @description Earlier keys whose overlap has not ended, newest first. */
      previous: {
        id: string;
        /** Format: date-time */
        expiresAt: string;
      }[];
    };
    StatsBucket: {
      succeeded: number;
      failed: number;
      /** @description From 0 to 1. Null if there were no attempts, as the latencies are. */
      successRate: number | null;
      meanLatencyMs: number | null;
      slowestLatencyMs: number | null;
      /** Format: date-time */
      start: string;
    };
    /** @description A subscription with its format's defaults applied, and nothing secret. */
    Subscription: {
      id: string;
      tenantId: string;
      alias: string | null;
      /** @description The id that it had in the system that it was moved from. */
      externalId: string | null;
      /** @enum {string} */
      status: 'active' | 'paused' | 'failing' | 'failed' | 'archived';
      statusReason:
        | ('failure_rate' | 'consecutive_failures' | 'failing_too_long' | 'gone' | 'exhausted' | 'recovered' | 'manual')
        | null;
      /** @description The last error, while it is failing or failed. */
      statusDetail: string | null;
      /** Format: date-time */
      statusChangedAt: string;
      /** @description The first failure of the present outage. */
      outageStartedAt: string | null;
      /** @description For a viewer, query values and tokens in the path are masked. */
      url: string;
      name: string | null;
      description: string | null;
      /** @description Any JSON, as it was written. */
      metadata: RawJson | null;
      /** @description Null for every type. */
      eventTypes: string[] | null;
      labels: {
        [key: string]: string | string[];
      } | null;
      filter: string | null;
      transform: string | null;
      transformEnabled: boolean;
      format: string;
      /** @enum {string} */
      body: 'envelope' | 'data';
      reserialize: boolean;
      /** @enum {string} */
      method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
      /** @description Names are in lower case, and every value is `[hidden]`. */
      headers: {
        [key: string]: string;
      };
      auth:
        | (
            | {
                /** @enum {string} */
                type: 'basic';
                username: string;
                password: string;
              }
            | {
                /** @enum {string} */
                type: 'bearer';
                token: string;
              }
            | {
                /** @enum {string} */
                type: 'oauth2';
                tokenUrl: string;
                clientId: string;
                clientSecret: string;
                scope?: string;
                /** @description The API that the token is for, where the token server asks for one. */
                audience?: string;
                /** @description Further parameters of the token request. Those named like a credential are shown as `[hidden]`. */
                params?: {
                  [key: string]: string;
                };
              }
          )
        | null;
      tls: {
        /** @description Certificates to trust in place of the public roots. */
        ca?: string;
        /** @description A client certificate, for mutual TLS. */
        cert?: string;
        /** @description The client certificate's private key. */
        key?: string;
      } | null;
      batch: {
        /** @default 500 */
        maxEvents: number;
        /**
         * @description A duration from 0s to 1h.
         * @default 30s
         */
        maxWait: string;
        /** @description A cap on a batch's body, 5 MiB unless given. An event that is larger goes in a batch of its own. */
        maxBytes?: number;
        /**
         * @default json
         * @enum {string}
         */
        encoding: 'json' | 'jsonl';
      } | null;
      retry: {
        schedule: string | string[];
        maxAttempts?: number;
        jitter: number;
        catchUp: boolean;
      };
      timeout: string;
      successCodes: ('200' | '2xx') | (('2xx' | '3xx' | '4xx' | '5xx') | number)[];
      maxPayloadBytes: number | null;
      challenge: boolean;
      rateLimit: {
        requests: number;
        /**
         * @description A duration from 100ms to 1d.
         * @default 1m
         */
        per: string;
      } | null;
      maxConcurrency: number;
      ordered: boolean;
      breaker: {
        failureRate: number;
        /** @description A duration from 100ms to 24h. */
        window: string;
        minAttempts: number;
        /** @description A duration from 0s to 365d. */
        failAfter: string;
        failOnExhaustion: boolean;
        /** @description With `false`, a 410 is retried like any other failure. */
        failOnGone: boolean;
      };
      /** @description Null for the tenant's. */
      notifyEmails: string[] | null;
      /** @description What the subscriber verifies with, if the format signs with Ed25519. */
      publicKey?: string;
      /** Format: date-time */
      createdAt: string;
      /** Format: date-time */
      updatedAt: string;
    };
    /** @description A field that is left out is kept, and null restores its default. */
    SubscriptionChange: {
      /** @description Where requests go. Credentials in it become Basic auth. */
      url?: string;
      /**
       * @description Must be the present status. Other routes change it.
       * @enum {string}
       */
      status?: 'active' | 'paused' | 'failing' | 'failed' | 'archived';
      /** @description Only with a new `format`. Otherwise, rotate the secret. */
      secret?: string | null;
      /** @description A second name, unique in the tenant. It works wherever the id does. */
      alias?: string | null;
      /** @description The id that it had in the system that it was moved from. It works as a second alias. */
      externalId?: string | null;
      name?: string | null;
      description?: string | null;
      /** @description Any JSON of your own, returned as it was written. */
      metadata?: unknown;
      eventTypes?: (string[] | string) | null;
      labels?: {
        [key: string]: string | string[];
      } | null;
      /** @description A CEL expression over `type`, `labels` and `data`. */
      filter?: string | null;
      /** @description JavaScript that defines `function transform(event)`, which returns new data, or null to skip. */
      transform?: string | null;
      /** @description `true` by default. With `false`, the transform is kept and not run. */
      transformEnabled?: boolean | null;
      /** @description The name of a format. `standard` by default. */
      format?: string | null;
      /** @description `data` sends the event's data with no envelope. */
      body?: ('envelope' | 'data') | null;
      /** @description Send what `JSON.stringify(JSON.parse(body))` gives. By default, as the format says. */
      reserialize?: boolean | null;
      /** @description `POST` by default. A GET has no body. */
      method?: ('GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE') | null;
      headers?: {
        [key: string]:
          | (
              | string
              | {
                  value: string;
                  /** @description Whether those who may manage the subscription can read the value back. */
                  readable: boolean;
                }
            )
          | null;
      } | null;
      auth?:
        | (
            | {
                /** @enum {string} */
                type: 'basic';
                username: string;
                password: string;
              }
            | {
                /** @enum {string} */
                type: 'bearer';
                token: string;
              }
            | {
                /** @enum {string} */
                type: 'oauth2';
                tokenUrl: string;
                clientId: string;
                clientSecret: string;
                scope?: string;
                /** @description The API that the token is for, where the token server asks for one. */
                audience?: string;
                /** @description Further parameters of the token request. Those named like a credential are shown as `[hidden]`. */
                params?: {
                  [key: string]: string;
                };
              }
          )
        | null;
      tls?: {
        /** @description Certificates to trust in place of the public roots. */
        ca?: string;
        /** @description A client certificate, for mutual TLS. */
        cert?: string;
        /** @description The client certificate's private key. */
        key?: string;
      } | null;
      /** @description Send several events in a request. Null is none, whatever the format's default. */
      batch?: {
        /** @default 500 */
        maxEvents?: number;
        /**
         * @description A duration from 0s to 1h.
         * @default 30s
         */
        maxWait?: string;
        /** @description A cap on a batch's body, 5 MiB unless given. An event that is larger goes in a batch of its own. */
        maxBytes?: number;
        /**
         * @default json
         * @enum {string}
         */
        encoding?: 'json' | 'jsonl';
      } | null;
      /** @description A member that is left out is the format's. */
      retry?: {
        /** @description A named ladder, or the delay before each retry. */
        schedule?:
          | (
              | 'standard'
              | 'svix'
              | 'resend'
              | 'lettermint'
              | 'calimatic'
              | 'notifuse'
              | 'mailtrap'
              | 'nylas'
              | 'emailengine'
            )
          | string[];
        /** @description Counts the first attempt. Cuts the ladder short, or repeats its last delay. */
        maxAttempts?: number;
        /** @description The largest share by which a delay is lengthened at random. */
        jitter?: number;
        /** @description Whether waiting retries go at once when a failing endpoint recovers, or the URL changes. */
        catchUp?: boolean;
      } | null;
      timeout?: string | null;
      /** @description The statuses that count as delivered: `2xx`, `200`, or a list such as `["2xx", 302]`. A redirect is never followed. */
      successCodes?: (('2xx' | '200' | 200) | (('2xx' | '3xx' | '4xx' | '5xx') | number)[]) | null;
      /** @description Above it the largest fields of the data are left out. Null is no limit, whatever the format's default. */
      maxPayloadBytes?: number | null;
      /** @description Make the endpoint prove that it expects these requests. */
      challenge?: boolean | null;
      /** @description Requests above it wait, and spend no attempt. */
      rateLimit?: {
        requests: number;
        /**
         * @description A duration from 100ms to 1d.
         * @default 1m
         */
        per?: string;
      } | null;
      /** @description Requests in flight. 32 by default. */
      maxConcurrency?: number | null;
      /** @description One request at a time, in the order of publishing. */
      ordered?: boolean | null;
      /** @description When the endpoint counts as failing. A member that is left out is the format's. */
      breaker?: {
        failureRate?: number;
        /** @description A duration from 100ms to 24h. */
        window?: string;
        minAttempts?: number;
        /** @description A duration from 0s to 365d. */
        failAfter?: string;
        failOnExhaustion?: boolean;
        /** @description With `false`, a 410 is retried like any other failure. */
        failOnGone?: boolean;
      } | null;
      /** @description Who hears of a change of state. Null is the tenant's list. */
      notifyEmails?: string[] | null;
      /** @description Ignored, so that a subscription can be sent back as it was read. */
      id?: unknown;
      /** @description Ignored, so that a subscription can be sent back as it was read. */
      tenantId?: unknown;
      /** @description Ignored, so that a subscription can be sent back as it was read. */
      publicKey?: unknown;
      /** @description Ignored, so that a subscription can be sent back as it was read. */
      statusReason?: unknown;
      /** @description Ignored, so that a subscription can be sent back as it was read. */
      statusDetail?: unknown;
      /** @description Ignored, so that a subscription can be sent back as it was read. */
      statusChangedAt?: unknown;
      /** @description Ignored, so that a subscription can be sent back as it was read. */
      outageStartedAt?: unknown;
      /** @description Ignored, so that a subscription can be sent back as it was read. */
      createdAt?: unknown;
      /** @description Ignored, so that a subscription can be sent back as it was read. */
      updatedAt?: unknown;
      /** @description Ignored, so that a subscription can be sent back as it was read. */
      warnings?: unknown;
    };
    SubscriptionPage: {
      data: components['schemas']['Subscription'][];
      /** @description Leads to the page after this one. Null on the last page. */
      nextCursor: string | null;
      /** @description Leads to the page before this one. Null on the first page. */
      prevCursor: string | null;
    };
    SubscriptionPolicy: {
      /** @description For new subscriptions, whoever makes them. */
      defaults?: {
        name?: string | null;
        description?: string | null;
        /** @description Any JSON, as it was written. */
        metadata?: RawJson | null;
        /** @description Null for every type. */
        eventTypes?: string[] | null;
        labels?: {
          [key: string]: string | string[];
        } | null;
        filter?: string | null;
        transform?: string | null;
        transformEnabled?: boolean;
        format?: string;
        /** @enum {string} */
        body?: 'envelope' | 'data';
        reserialize?: boolean;
        /** @enum {string} */
        method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
        /** @description Sent with every request. A value is never shown again, unless it is given as `readable`. A change names only the headers that it sets, or removes with null. */
        headers?: {
          [key: string]:
            | (
                | string
                | {
                    value: string;
                    /** @description Whether those who may manage the subscription can read the value back. */
                    readable: boolean;
                  }
              )
            | null;
        };
        batch?: {
          /** @default 500 */
          maxEvents: number;
          /**
           * @description A duration from 0s to 1h.
           * @default 30s
           */
          maxWait: string;
          /** @description A cap on a batch's body, 5 MiB unless given. An event that is larger goes in a batch of its own. */
          maxBytes?: number;
          /**
           * @default json
           * @enum {string}
           */
          encoding: 'json' | 'jsonl';
        } | null;
        retry?: {
          /** @description A named ladder, or the delay before each retry. */
          schedule?:
            | (
                | 'standard'
                | 'svix'
                | 'resend'
                | 'lettermint'
                | 'calimatic'
                | 'notifuse'
                | 'mailtrap'
                | 'nylas'
                | 'emailengine'
              )
            | string[];
          /** @description Counts the first attempt. Cuts the ladder short, or repeats its last delay. */
          maxAttempts?: number;
          /** @description The largest share by which a delay is lengthened at random. */
          jitter?: number;
          /** @description Whether waiting retries go at once when a failing endpoint recovers, or the URL changes. */
          catchUp?: boolean;
        };
        timeout?: string;
        successCodes?: ('200' | '2xx') | (('2xx' | '3xx' | '4xx' | '5xx') | number)[];
        maxPayloadBytes?: number | null;
        challenge?: boolean;
        rateLimit?: {
          requests: number;
          /**
           * @description A duration from 100ms to 1d.
           * @default 1m
           */
          per: string;
        } | null;
        maxConcurrency?: number;
        ordered?: boolean;
        breaker?: {
          failureRate?: number;
          /** @description A duration from 100ms to 24h. */
          window?: string;
          minAttempts?: number;
          /** @description A duration from 0s to 365d. */
          failAfter?: string;
          failOnExhaustion?: boolean;
          /** @description With `false`, a 410 is retried like any other failure. */
          failOnGone?: boolean;
        };
        /** @description Null for the tenant's. */
        notifyEmails?: string[] | null;
      };
      /** @description The formats that managers may see and choose. All, unless given. */
      formats?: string[];
      /** @description The fields that managers may set. All, unless given. A new subscription always takes a `url`. */
      editable?: (
        | 'url'
        | 'secret'
        | 'alias'
        | 'externalId'
        | 'name'
        | 'description'
        | 'metadata'
        | 'eventTypes'
        | 'labels'
        | 'filter'
        | 'transform'
        | 'format'
        | 'body'
        | 'reserialize'
        | 'method'
        | 'headers'
        | 'auth'
        | 'tls'
        | 'batch'
        | 'retry'
        | 'timeout'
        | 'successCodes'
        | 'maxPayloadBytes'
        | 'challenge'
        | 'rateLimit'
        | 'maxConcurrency'
        | 'ordered'
        | 'breaker'
        | 'notifyEmails'
      )[];
      /** @description What managers cannot go past. */
      limits?: {
        /** @description In a tenant, archived ones included. */
        subscriptions?: number;
        /** @description The most requests in flight to one endpoint. */
        maxConcurrency?: number;
        /** @description The longest timeout. */
        timeout?: string;
        /** @description The most attempts in a retry schedule, with the first. */
        maxAttempts?: number;
        /** @description The shortest delay in a retry schedule. */
        minRetryDelay?: string;
      };
    };
    /** @description Replaces the whole policy. */
    SubscriptionPolicySettings: {
      /** @description For new subscriptions, whoever makes them. */
      defaults?: {
        name?: string | null;
        description?: string | null;
        /** @description Any JSON of your own, returned as it was written. */
        metadata?: unknown;
        eventTypes?: (string[] | string) | null;
        labels?: {
          [key: string]: string | string[];
        } | null;
        /** @description A CEL expression over `type`, `labels` and `data`. */
        filter?: string | null;
        /** @description JavaScript that defines `function transform(event)`, which returns new data, or null to skip. */
        transform?: string | null;
        /** @description `true` by default. With `false`, the transform is kept and not run. */
        transformEnabled?: boolean | null;
        /** @description The name of a format. `standard` by default. */
        format?: string | null;
        /** @description `data` sends the event's data with no envelope. */
        body?: ('envelope' | 'data') | null;
        /** @description Send what `JSON.stringify(JSON.parse(body))` gives. By default, as the format says. */
        reserialize?: boolean | null;
        /** @description `POST` by default. A GET has no body. */
        method?: ('GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE') | null;
        headers?: {
          [key: string]:
            | (
                | string
                | {
                    value: string;
                    /** @description Whether those who may manage the subscription can read the value back. */
                    readable: boolean;
                  }
              )
            | null;
        } | null;
        /** @description Send several events in a request. Null is none, whatever the format's default. */
        batch?: {
          /** @default 500 */
          maxEvents?: number;
          /**
           * @description A duration from 0s to 1h.
           * @default 30s
           */
          maxWait?: string;
          /** @description A cap on a batch's body, 5 MiB unless given. An event that is larger goes in a batch of its own. */
          maxBytes?: number;
          /**
           * @default json
           * @enum {string}
           */
          encoding?: 'json' | 'jsonl';
        } | null;
        /** @description A member that is left out is the format's. */
        retry?: {
          /** @description A named ladder, or the delay before each retry. */
          schedule?:
            | (
                | 'standard'
                | 'svix'
                | 'resend'
                | 'lettermint'
                | 'calimatic'
                | 'notifuse'
                | 'mailtrap'
                | 'nylas'
                | 'emailengine'
              )
            | string[];
          /** @description Counts the first attempt. Cuts the ladder short, or repeats its last delay. */
          maxAttempts?: number;
          /** @description The largest share by which a delay is lengthened at random. */
          jitter?: number;
          /** @description Whether waiting retries go at once when a failing endpoint recovers, or the URL changes. */
          catchUp?: boolean;
        } | null;
        timeout?: string | null;
        /** @description The statuses that count as delivered: `2xx`, `200`, or a list such as `["2xx", 302]`. A redirect is never followed. */
        successCodes?: (('2xx' | '200' | 200) | (('2xx' | '3xx' | '4xx' | '5xx') | number)[]) | null;
        /** @description Above it the largest fields of the data are left out. Null is no limit, whatever the format's default. */
        maxPayloadBytes?: number | null;
        /** @description Make the endpoint prove that it expects these requests. */
        challenge?: boolean | null;
        /** @description Requests above it wait, and spend no attempt. */
        rateLimit?: {
          requests: number;
          /**
           * @description A duration from 100ms to 1d.
           * @default 1m
           */
          per?: string;
        } | null;
        /** @description Requests in flight. 32 by default. */
        maxConcurrency?: number | null;
        /** @description One request at a time, in the order of publishing. */
        ordered?: boolean | null;
        /** @description When the endpoint counts as failing. A member that is left out is the format's. */
        breaker?: {
          failureRate?: number;
          /** @description A duration from 100ms to 24h. */
          window?: string;
          minAttempts?: number;
          /** @description A duration from 0s to 365d. */
          failAfter?: string;
          failOnExhaustion?: boolean;
          /** @description With `false`, a 410 is retried like any other failure. */
          failOnGone?: boolean;
        } | null;
        /** @description Who hears of a change of state. Null is the tenant's list. */
        notifyEmails?: string[] | null;
      };
      /** @description The formats that managers may see and choose. All, unless given. */
      formats?: string[];
      /** @description The fields that managers may set. All, unless given. A new subscription always takes a `url`. */
      editable?: (
        | 'url'
        | 'secret'
        | 'alias'
        | 'externalId'
        | 'name'
        | 'description'
        | 'metadata'
        | 'eventTypes'
        | 'labels'
        | 'filter'
        | 'transform'
        | 'format'
        | 'body'
        | 'reserialize'
        | 'method'
        | 'headers'
        | 'auth'
        | 'tls'
        | 'batch'
        | 'retry'
        | 'timeout'
        | 'successCodes'
        | 'maxPayloadBytes'
        | 'challenge'
        | 'rateLimit'
        | 'maxConcurrency'
        | 'ordered'
        | 'breaker'
        | 'notifyEmails'
      )[];
      /** @description What managers cannot go past. */
      limits?: {
        /** @description In a tenant, archived ones included. */
        subscriptions?: number;
        /** @description The most requests in flight to one endpoint. */
        maxConcurrency?: number;
        /** @description The longest timeout. */
        timeout?: string;
        /** @description The most attempts in a retry schedule, with the first. */
        maxAttempts?: number;
        /** @description The shortest delay in a retry schedule. */
        minRetryDelay?: string;
      };
    };
    SubscriptionStats: {
      /**
       * Format: date-time
       * @description Rounded down to the minute.
       */
      since: string;
      /**
       * Format: date-time
       * @description Rounded up to the minute.
       */
      until: string;
      /** @description The length of each bucket. */
      bucket: string;
      totals: components['schemas']['AttemptTotals'];
      backlog: components['schemas']['Backlog'];
      /** @description Oldest first, with none left out. */
      buckets: components['schemas']['StatsBucket'][];
      exhausted: components['schemas']['Exhausted'];
    };
    SubscriptionSummary: {
      subscriptionId: string;
      totals: components['schemas']['AttemptTotals'];
      backlog: components['schemas']['Backlog'];
      /** @description Attempts in each bucket, oldest first. */
      series: {
        succeeded: number[];
        failed: number[];
      };
    };
    SystemStats: {
      /**
       * Format: date-time
       * @description Rounded down to the minute.
       */
      since: string;
      /**
       * Format: date-time
       * @description Rounded up to the minute.
       */
      until: string;
      /** @description The length of each bucket. */
      bucket: string;
      totals: components['schemas']['AttemptTotals'];
      backlog: components['schemas']['Backlog'];
      /** @description Oldest first, with none left out. */
      buckets: components['schemas']['StatsBucket'][];
      /** @description How many have each status. */
      subscriptions: {
        [key: string]: number;
      };
    };
    Tenant: {
      id: string;
      alias: string | null;
      name: string | null;
      /** @description Any JSON, as it was written. */
      metadata: RawJson | null;
      /** @description Who hears of a change in a subscription's state, unless it names its own addresses. */
      notifyEmails: string[];
      /** @description Null for no limit. */
      publishRateLimit: {
        requests: number;
        per: string;
      } | null;
      /** @description Kept for Svix's API, and returned as it was given. It limits nothing. */
      throttleRate: number | null;
      /** Format: date-time */
      createdAt: string;
      /** Format: date-time */
      updatedAt: string;
    };
    TenantPage: {
      data: components['schemas']['Tenant'][];
      /** @description Leads to the page after this one. Null on the last page. */
      nextCursor: string | null;
      /** @description Leads to the page before this one. Null on the first page. */
      prevCursor: string | null;
    };
    /** @description A field that is left out keeps its value, and null clears it. */
    TenantSettings: {
      /** @description A second name, which works wherever the id does, and can be changed. */
      alias?: string | null;
      /** @description For people. */
      name?: string | null;
      /** @description Any JSON of your own, returned as it was written. */
      metadata?: unknown;
      /** @description Who hears of a change in a subscription's state, unless it names its own addresses. */
      notifyEmails?: string[] | null;
      publishRateLimit?: components['schemas']['PublishRateLimit'] | null;
      /** @description Kept for Svix's API, and returned as it was given. It limits nothing. */
      throttleRate?: number | null;
    };
    TenantStats: {
      /**
       * Format: date-time
       * @description Rounded down to the minute.
       */
      since: string;
      /**
       * Format: date-time
       * @description Rounded up to the minute.
       */
      until: string;
      /** @description The length of each bucket. */
      bucket: string;
      data: components['schemas']['SubscriptionSummary'][];
      /** @description Leads to the page after this one. Null on the last page. */
      nextCursor: string | null;
      /** @description Leads to the page before this one. Null on the first page. */
      prevCursor: string | null;
    };
    /** @description What to send as a test. */
    TestRequest: {
      /** @description The type to send, with the catalog's example as its data. By default, the format's test event, or one that the subscription wants. */
      eventType?: string | null;
    };
  };
  responses: {
    /** @description The body cannot be read, or an endpoint failed its challenge. */
    BadRequest: {
      headers: {
        [name: string]: unknown;
      };
      content: {
        /**
         * @example {
         *       "type": "about:blank",
         *       "title": "Bad Request",
         *       "status": 400,
         *       "code": "invalid_json",
         *       "detail": "The body is not valid JSON.",
         *       "requestId": "req_01qh5z8jy0000000r6n3p8vkfa",
         *       "errors": []
         *     }
         */
        'application/problem+json': components['schemas']['Problem'];
      };
    };
    /** @description The credentials are missing, unknown, expired or revoked. */
    Unauthorized: {
      headers: {
        [name: string]: unknown;
      };
      content: {
        /**
         * @example {
         *       "type": "about:blank",
         *       "title": "Unauthorized",
         *       "status": 401,
         *       "code": "invalid_credentials",
         *       "detail": "The key or token is not known here, or has been revoked.",
         *       "requestId": "req_01qh5z8jy0000000r6n3p8vkfa",
         *       "errors": []
         *     }
         */
        'application/problem+json': components['schemas']['Problem'];
      };
    };
    /** @description The caller's role may not do this. */
    Forbidden: {
      headers: {
        [name: string]: unknown;
      };
      content: {
        /**
         * @example {
         *       "type": "about:blank",
         *       "title": "Forbidden",
         *       "status": 403,
         *       "code": "forbidden",
         *       "detail": "The role viewer may not do this.",
         *       "requestId": "req_01qh5z8jy0000000r6n3p8vkfa",
         *       "errors": []
         *     }
         */
        'application/problem+json': components['schemas']['Problem'];
      };
    };
    /** @description The tenant or the resource does not exist, or is not the caller's. */
    NotFound: {
      headers: {
        [name: string]: unknown;
      };
      content: {
        /**
         * @example {
         *       "type": "about:blank",
         *       "title": "Not Found",
         *       "status": 404,
         *       "code": "not_found",
         *       "detail": "There is no tenant \"acme\".",
         *       "requestId": "req_01qh5z8jy0000000r6n3p8vkfa",
         *       "errors": []
         *     }
         */
        'application/problem+json': components['schemas']['Problem'];
      };
    };
    /** @description The idempotency key was used before for other content, or another event has the `externalId`. */
    IdempotencyConflict: {
      headers: {
        [name: string]: unknown;
      };
      content: {
        /**
         * @example {
         *       "type": "about:blank",
         *       "title": "Conflict",
         *       "status": 409,
         *       "code": "idempotency_conflict",
         *       "detail": "idempotencyKey was used before for an event with other content.",
         *       "requestId": "req_01qh5z8jy0000000r6n3p8vkfa",
         *       "errors": []
         *     }
         */
        'application/problem+json': components['schemas']['Problem'];
      };
    };
    /** @description The body, or a part of it, is over a limit. */
    TooLarge: {
      headers: {
        [name: string]: unknown;
      };
      content: {
        /**
         * @example {
         *       "type": "about:blank",
         *       "title": "Payload Too Large",
         *       "status": 413,
         *       "code": "body_too_large",
         *       "detail": "The body is over the limit of 16 MiB.",
         *       "requestId": "req_01qh5z8jy0000000r6n3p8vkfa",
         *       "errors": []
         *     }
         */
        'application/problem+json': components['schemas']['Problem'];
      };
    };
    /** @description A field or a parameter is invalid, unknown, or past the subscription policy (`not_allowed`). `errors` lists each. */
    Invalid: {
      headers: {
        [name: string]: unknown;
      };
      content: {
        /**
         * @example {
         *       "type": "about:blank",
         *       "title": "Unprocessable Entity",
         *       "status": 422,
         *       "code": "validation_failed",
         *       "detail": "type is required.",
         *       "requestId": "req_01qh5z8jy0000000r6n3p8vkfa",
         *       "errors": [
         *         {
         *           "path": "type",
         *           "message": "is required"
         *         }
         *       ]
         *     }
         */
        'application/problem+json': components['schemas']['Problem'];
      };
    };
    /** @description A rate limit is used up, or the server is busy. Try again after `Retry-After`. */
    TooManyRequests: {
      headers: {
        /** @description Seconds to wait. */
        'Retry-After'?: number;
        [name: string]: unknown;
      };
      content: {
        /**
         * @example {
         *       "type": "about:blank",
         *       "title": "Too Many Requests",
         *       "status": 429,
         *       "code": "rate_limited",
         *       "detail": "The tenant's publish rate limit is used up.",
         *       "requestId": "req_01qh5z8jy0000000r6n3p8vkfa",
         *       "errors": []
         *     }
         */
        'application/problem+json': components['schemas']['Problem'];
      };
    };
    /** @description Any other refusal or failure, such as a 409 for a state that forbids the change. A 429 or a 503 carries `Retry-After`. */
    OtherProblem: {
      headers: {
        /** @description Seconds to wait. */
        'Retry-After'?: number;
        [name: string]: unknown;
      };
      content: {
        /**
         * @example {
         *       "type": "about:blank",
         *       "title": "Service Unavailable",
         *       "status": 503,
         *       "code": "database_unavailable",
         *       "detail": "The database is not available. Try again shortly.",
         *       "requestId": "req_01qh5z8jy0000000r6n3p8vkfa",
         *       "errors": []
         *     }
         */
        'application/problem+json': components['schemas']['Problem'];
      };
    };
  };
  parameters: never;
  requestBodies: never;
  headers: never;
  pathItems: never;
}
export interface operations {
  getHealth: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Health'];
        };
      };
      default: components['responses']['OtherProblem'];
    };
  };
  getMetrics: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'text/plain': string;
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      default: components['responses']['OtherProblem'];
    };
  };
  getReadiness: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Readiness'];
        };
      };
      default: components['responses']['OtherProblem'];
    };
  };
  listAllAuditEntries: {
    parameters: {
      query?: {
        /** @description Items on a page. */
        limit?: number;
        /** @description A page's `nextCursor` or `prevCursor`. Keep the other parameters the same. */
        cursor?: string;
        /** @description `desc`, the default, lists the newest first, and `asc` the oldest. */
        order?: 'asc' | 'desc';
        /** @description Only this action, such as `subscription.updated`. */
        action?: string;
        /** @description Only changes to this resource. */
        resourceId?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['AuditEntryPage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  getBranding: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Branding'];
        };
      };
      default: components['responses']['OtherProblem'];
    };
  };
  putBranding: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['BrandingSettings'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Branding'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  deleteBranding: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      default: components['responses']['OtherProblem'];
    };
  };
  listEgressIps: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['EgressIpPage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      default: components['responses']['OtherProblem'];
    };
  };
  listEventTypes: {
    parameters: {
      query?: {
        /** @description Items on a page. */
        limit?: number;
        /** @description A page's `nextCursor` or `prevCursor`. Keep the other parameters the same. */
        cursor?: string;
        /** @description `desc`, the default, lists the newest first, and `asc` the oldest. */
        order?: 'asc' | 'desc';
        /** @description `createdAt` by default. By `type`, `order` is `asc` by default. */
        sort?: 'createdAt' | 'type';
        /** @description `true` lists archived types too. */
        includeArchived?: 'true' | 'false';
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['EventTypePage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  getEventType: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The event type.
         * @example email.delivered
         */
        type: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['EventType'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  putEventType: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The event type.
         * @example email.delivered
         */
        type: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['EventTypeDefinition'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['EventType'];
        };
      };
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['EventType'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  deleteEventType: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The event type.
         * @example email.delivered
         */
        type: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  updateEventType: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The event type.
         * @example email.delivered
         */
        type: string;
      };
      cookie?: never;
    };
    requestBody?: {
      content: {
        'application/json': components['schemas']['EventTypeChange'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['EventType'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  getSample: {
    parameters: {
      query?: {
        /** @description The name of a format. By default, the one that a new subscription gets. */
        format?: string;
        /** @description Show the event as it is sent when it is too large. */
        truncated?: 'true' | 'false';
      };
      header?: never;
      path: {
        /**
         * @description The event type.
         * @example email.delivered
         */
        type: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Sample'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  listFormats: {
    parameters: {
      query?: {
        /** @description Items on a page. */
        limit?: number;
        /** @description A page's `nextCursor` or `prevCursor`. Keep the other parameters the same. */
        cursor?: string;
        /** @description `asc`, the default, lists the built-in formats first. */
        order?: 'asc' | 'desc';
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['FormatPage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  getFormat: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The format's name.
         * @example standard
         */
        name: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Format'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  putFormat: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The format's name.
         * @example standard
         */
        name: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['FormatDefinition'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Format'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  deleteFormat: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The format's name.
         * @example standard
         */
        name: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  listKeys: {
    parameters: {
      query?: {
        /** @description Items on a page. */
        limit?: number;
        /** @description A page's `nextCursor` or `prevCursor`. Keep the other parameters the same. */
        cursor?: string;
        /** @description `desc`, the default, lists the newest first, and `asc` the oldest. */
        order?: 'asc' | 'desc';
        /** @description Only the keys of the tenant with this id or alias. */
        tenant?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['ApiKeyPage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  createKey: {
    parameters: {
      query?: never;
      header?: {
        /** @description For 24 hours, a repeat with the same credentials, key and URL gets the answer of the first success. */
        'Idempotency-Key'?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['NewApiKey'];
      };
    };
    responses: {
      /** @description Success */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['CreatedApiKey'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  revokeKey: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The key's id.
         * @example key_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  getMe: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Me'];
        };
      };
      401: components['responses']['Unauthorized'];
      default: components['responses']['OtherProblem'];
    };
  };
  listAllNotifications: {
    parameters: {
      query?: {
        /** @description Only those about this subscription. */
        subscriptionId?: string;
        /** @description Only those of this kind. */
        kind?: 'failing' | 'failed' | 'recovered' | 'expired';
        /** @description Only those whose email has this status. */
        emailStatus?: 'pending' | 'sent' | 'damped' | 'refused' | 'no_smtp' | 'no_recipients' | 'obsolete';
        /** @description Items on a page. */
        limit?: number;
        /** @description A page's `nextCursor` or `prevCursor`. Keep the other parameters the same. */
        cursor?: string;
        /** @description `desc`, the default, lists the newest first, and `asc` the oldest. */
        order?: 'asc' | 'desc';
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['NotificationPage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  listAllReplays: {
    parameters: {
      query?: {
        /** @description Items on a page. */
        limit?: number;
        /** @description A page's `nextCursor` or `prevCursor`. Keep the other parameters the same. */
        cursor?: string;
        /** @description `desc`, the default, lists the newest first, and `asc` the oldest. */
        order?: 'asc' | 'desc';
        status?: 'running' | 'completed' | 'cancelled';
        /** @description Only replays of this kind. Repeat it to ask for several. */
        only?: ('failed' | 'unsuccessful' | 'missing' | 'all') | ('failed' | 'unsuccessful' | 'missing' | 'all')[];
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['ReplayPage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  findReplay: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The replay's id.
         * @example rpl_01qh5z8jy0000000r6n3p8vkfa
         */
        replayId: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Replay'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  listRetryLadders: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['RetryLadderPage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      default: components['responses']['OtherProblem'];
    };
  };
  searchAcrossTenants: {
    parameters: {
      query: {
        /** @description Part of a tenant's name, id or alias, part of an endpoint's host, or any whole id. */
        q: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['SearchResults'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  getSystemStats: {
    parameters: {
      query?: {
        /** @description A day before `until`, unless given. */
        since?: string;
        /** @description Now, unless given. */
        until?: string;
        /** @description Whole minutes. Chosen to suit the period, unless given. */
        bucket?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['SystemStats'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  getSubscriptionPolicy: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['SubscriptionPolicy'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      default: components['responses']['OtherProblem'];
    };
  };
  putSubscriptionPolicy: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: {
      content: {
        'application/json': components['schemas']['SubscriptionPolicySettings'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['SubscriptionPolicy'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  listAllSubscriptions: {
    parameters: {
      query?: {
        /** @description Only subscriptions with this status. */
        status?: 'active' | 'paused' | 'failing' | 'failed' | 'archived';
        /** @description Items on a page. */
        limit?: number;
        /** @description A page's `nextCursor` or `prevCursor`. Keep the other parameters the same. */
        cursor?: string;
        /** @description `desc`, the default, lists the newest first, and `asc` the oldest. */
        order?: 'asc' | 'desc';
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['SubscriptionPage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  listTenants: {
    parameters: {
      query?: {
        /** @description Items on a page. */
        limit?: number;
        /** @description A page's `nextCursor` or `prevCursor`. Keep the other parameters the same. */
        cursor?: string;
        /** @description `desc`, the default, lists the newest first, and `asc` the oldest. */
        order?: 'asc' | 'desc';
        /** @description Part of an id, an alias or a name, in upper or lower case. */
        q?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['TenantPage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  createTenant: {
    parameters: {
      query?: never;
      header?: {
        /** @description For 24 hours, a repeat with the same credentials, key and URL gets the answer of the first success. */
        'Idempotency-Key'?: string;
      };
      path?: never;
      cookie?: never;
    };
    requestBody?: {
      content: {
        'application/json': components['schemas']['NewTenant'];
      };
    };
    responses: {
      /** @description Success */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Tenant'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  getTenant: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Tenant'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  putTenant: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
      };
      cookie?: never;
    };
    requestBody?: {
      content: {
        'application/json': components['schemas']['TenantSettings'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Tenant'];
        };
      };
      /** @description Created */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Tenant'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  deleteTenant: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  listAuditEntries: {
    parameters: {
      query?: {
        /** @description Items on a page. */
        limit?: number;
        /** @description A page's `nextCursor` or `prevCursor`. Keep the other parameters the same. */
        cursor?: string;
        /** @description `desc`, the default, lists the newest first, and `asc` the oldest. */
        order?: 'asc' | 'desc';
        /** @description Only this action, such as `subscription.updated`. */
        action?: string;
        /** @description Only changes to this resource. */
        resourceId?: string;
      };
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['AuditEntryPage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  listErasures: {
    parameters: {
      query?: {
        /** @description Items on a page. */
        limit?: number;
        /** @description A page's `nextCursor` or `prevCursor`. Keep the other parameters the same. */
        cursor?: string;
        /** @description `desc`, the default, lists the newest first, and `asc` the oldest. */
        order?: 'asc' | 'desc';
      };
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['ErasurePage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  createErasure: {
    parameters: {
      query?: never;
      header?: {
        /** @description For 24 hours, a repeat with the same credentials, key and URL gets the answer of the first success. */
        'Idempotency-Key'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
      };
      cookie?: never;
    };
    requestBody?: {
      content: {
        'application/json': components['schemas']['NewErasure'];
      };
    };
    responses: {
      /** @description Success */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Erasure'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  getErasure: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The erasure's id.
         * @example ers_01qh5z8jy0000000r6n3p8vkfa
         */
        erasureId: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Erasure'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  listEventSummaries: {
    parameters: {
      query?: {
        /** @description Items on a page. */
        limit?: number;
        /** @description A page's `nextCursor` or `prevCursor`. Keep the other parameters the same. */
        cursor?: string;
        /** @description `desc`, the default, lists the newest first, and `asc` the oldest. */
        order?: 'asc' | 'desc';
        /** @description Only events received at or after this time. */
        since?: string;
        /** @description Only events received before this time. */
        until?: string;
        /** @description One type, or several with commas between them. `*` matches any run of characters. */
        type?: string[] | string;
        /** @description Part of a type, in upper or lower case. */
        typeContains?: string;
        /** @description `name:value` or `name=value`. Repeat it to ask for several labels at once. */
        label?: string[] | string;
        idempotencyKey?: string;
        /** @description The event with this `externalId`. An event's own id finds it too. */
        externalId?: string;
      };
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['EventSummaryPage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  listEvents: {
    parameters: {
      query?: {
        /** @description Items on a page. */
        limit?: number;
        /** @description A page's `nextCursor` or `prevCursor`. Keep the other parameters the same. */
        cursor?: string;
        /** @description `desc`, the default, lists the newest first, and `asc` the oldest. */
        order?: 'asc' | 'desc';
        /** @description Only events received at or after this time. */
        since?: string;
        /** @description Only events received before this time. */
        until?: string;
        /** @description One type, or several with commas between them. `*` matches any run of characters. */
        type?: string[] | string;
        /** @description Part of a type, in upper or lower case. */
        typeContains?: string;
        /** @description `name:value` or `name=value`. Repeat it to ask for several labels at once. */
        label?: string[] | string;
        idempotencyKey?: string;
        /** @description The event with this `externalId`. An event's own id finds it too. */
        externalId?: string;
      };
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['EventPage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  publishEvent: {
    parameters: {
      query?: {
        /** @description Creates the tenant if it is missing and the events are accepted. For the roles `admin` and `app`. */
        createTenant?: boolean;
      };
      header?: {
        /** @description Passed on to subscribers. */
        traceparent?: string;
        /** @description In a batch, item n gets the key `key[n]`. */
        'Idempotency-Key'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['NewEvent'];
      };
    };
    responses: {
      /** @description The key was used before, for this event */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['PublishedEvent'];
        };
      };
      /** @description Success */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['PublishedEvent'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      409: components['responses']['IdempotencyConflict'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      429: components['responses']['TooManyRequests'];
      default: components['responses']['OtherProblem'];
    };
  };
  publishEventBatch: {
    parameters: {
      query?: {
        /** @description Creates the tenant if it is missing and the events are accepted. For the roles `admin` and `app`. */
        createTenant?: boolean;
      };
      header?: {
        /** @description Passed on to subscribers. */
        traceparent?: string;
        /** @description In a batch, item n gets the key `key[n]`. */
        'Idempotency-Key'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['NewEventBatch'];
      };
    };
    responses: {
      /** @description Success */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['PublishedBatch'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      409: components['responses']['IdempotencyConflict'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      429: components['responses']['TooManyRequests'];
      default: components['responses']['OtherProblem'];
    };
  };
  streamEvents: {
    parameters: {
      query?: {
        /** @description One type, or several with commas between them. `*` matches any run of characters. */
        type?: string[] | string;
      };
      header?: {
        /** @description Resume after this id. Without it, start from now. */
        'Last-Event-ID'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'text/event-stream': string;
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  getEvent: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The event's id or external id.
         * @example evt_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['EventWithDeliveries'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  listEventAttempts: {
    parameters: {
      query?: {
        /** @description Items on a page. */
        limit?: number;
        /** @description A page's `nextCursor` or `prevCursor`. Keep the other parameters the same. */
        cursor?: string;
        /** @description `desc`, the default, lists the newest first, and `asc` the oldest. */
        order?: 'asc' | 'desc';
        /** @description Only attempts started at or after this time. */
        since?: string;
        /** @description Only attempts started before this time. */
        until?: string;
        outcome?: 'succeeded' | 'failed';
        /** @description The class of the status code, or `none` for attempts that got no answer. */
        statusClass?: '1xx' | '2xx' | '3xx' | '4xx' | '5xx' | 'none';
        trigger?: 'scheduled' | 'manual';
        /** @description Only the attempts to deliver it to this subscription. */
        subscriptionId?: string;
      };
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The event's id or external id.
         * @example evt_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['AttemptPage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  getEventAttempt: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The event's id or external id.
         * @example evt_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
        /**
         * @description The attempt's id.
         * @example att_01qh5z8jy0000000r6n3p8vkfa
         */
        attemptId: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Attempt'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  eraseEventData: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The event's id or external id.
         * @example evt_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  listEventRouting: {
    parameters: {
      query?: {
        /** @description Items on a page. */
        limit?: number;
        /** @description A page's `nextCursor` or `prevCursor`. Keep the other parameters the same. */
        cursor?: string;
        /** @description `desc`, the default, lists the newest first, and `asc` the oldest. */
        order?: 'asc' | 'desc';
        /** @description Only this subscription. */
        subscriptionId?: string;
        /** @description Only those with a delivery of the event, or only those without. */
        routed?: 'true' | 'false';
      };
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The event's id or external id.
         * @example evt_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['RoutingPage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  listNotifications: {
    parameters: {
      query?: {
        /** @description Only those about this subscription. */
        subscriptionId?: string;
        /** @description Only those of this kind. */
        kind?: 'failing' | 'failed' | 'recovered' | 'expired';
        /** @description Only those whose email has this status. */
        emailStatus?: 'pending' | 'sent' | 'damped' | 'refused' | 'no_smtp' | 'no_recipients' | 'obsolete';
        /** @description Items on a page. */
        limit?: number;
        /** @description A page's `nextCursor` or `prevCursor`. Keep the other parameters the same. */
        cursor?: string;
        /** @description `desc`, the default, lists the newest first, and `asc` the oldest. */
        order?: 'asc' | 'desc';
      };
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['NotificationPage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  createPortalLink: {
    parameters: {
      query?: {
        /** @description Creates the tenant, if it does not exist. */
        createTenant?: 'true' | 'false';
      };
      header?: {
        /** @description For 24 hours, a repeat with the same credentials, key and URL gets the answer of the first success. */
        'Idempotency-Key'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
      };
      cookie?: never;
    };
    requestBody?: {
      content: {
        'application/json': components['schemas']['NewPortalLink'];
      };
    };
    responses: {
      /** @description Success */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['PortalLink'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  expirePortalLinks: {
    parameters: {
      query?: never;
      header?: {
        /** @description For 24 hours, a repeat with the same credentials, key and URL gets the answer of the first success. */
        'Idempotency-Key'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
      };
      cookie?: never;
    };
    requestBody?: {
      content: {
        'application/json': components['schemas']['PortalLinkExpiry'];
      };
    };
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  revokePortalLink: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The link's id.
         * @example lnk_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  getTenantStats: {
    parameters: {
      query?: {
        /** @description A day before `until`, unless given. */
        since?: string;
        /** @description Now, unless given. */
        until?: string;
        /** @description Whole minutes. Chosen to suit the period, unless given. */
        bucket?: string;
        /** @description Subscriptions on a page. */
        limit?: number;
        /** @description A page's `nextCursor` or `prevCursor`. Keep the other parameters the same. */
        cursor?: string;
        /** @description `desc`, the default, lists the newest first, and `asc` the oldest. */
        order?: 'asc' | 'desc';
      };
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['TenantStats'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  listSubscriptions: {
    parameters: {
      query?: {
        /** @description Only subscriptions with this status. */
        status?: 'active' | 'paused' | 'failing' | 'failed' | 'archived';
        /** @description Items on a page. */
        limit?: number;
        /** @description A page's `nextCursor` or `prevCursor`. Keep the other parameters the same. */
        cursor?: string;
        /** @description `desc`, the default, lists the newest first, and `asc` the oldest. */
        order?: 'asc' | 'desc';
      };
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['SubscriptionPage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  createSubscription: {
    parameters: {
      query?: never;
      header?: {
        /** @description For 24 hours, a repeat with the same credentials, key and URL gets the answer of the first success. */
        'Idempotency-Key'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['NewSubscription'];
      };
    };
    responses: {
      /** @description Success */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['SavedSubscription'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  dryRunSubscription: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['DryRun'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['DryRunResult'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  testSubscriptionSettings: {
    parameters: {
      query?: never;
      header?: {
        /** @description For 24 hours, a repeat with the same credentials, key and URL gets the answer of the first success. */
        'Idempotency-Key'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
      };
      cookie?: never;
    };
    requestBody?: {
      content: {
        'application/json': components['schemas']['SettingsTest'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['SettingsTestResult'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  getSubscription: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Subscription'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  deleteSubscription: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  updateSubscription: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: {
      content: {
        'application/json': components['schemas']['SubscriptionChange'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['SavedSubscription'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  archiveSubscription: {
    parameters: {
      query?: never;
      header?: {
        /** @description For 24 hours, a repeat with the same credentials, key and URL gets the answer of the first success. */
        'Idempotency-Key'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Subscription'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  listAttempts: {
    parameters: {
      query?: {
        /** @description Items on a page. */
        limit?: number;
        /** @description A page's `nextCursor` or `prevCursor`. Keep the other parameters the same. */
        cursor?: string;
        /** @description `desc`, the default, lists the newest first, and `asc` the oldest. */
        order?: 'asc' | 'desc';
        /** @description Only attempts started at or after this time. */
        since?: string;
        /** @description Only attempts started before this time. */
        until?: string;
        outcome?: 'succeeded' | 'failed';
        /** @description The class of the status code, or `none` for attempts that got no answer. */
        statusClass?: '1xx' | '2xx' | '3xx' | '4xx' | '5xx' | 'none';
        trigger?: 'scheduled' | 'manual';
        /** @description Only the attempts to deliver this event. */
        eventId?: string;
        /** @description One type, or several with commas between them. `*` matches any run of characters. */
        type?: string[] | string;
        /** @description `name:value` or `name=value`. Repeat it to ask for several labels at once. */
        label?: string[] | string;
      };
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['AttemptPage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  streamAttempts: {
    parameters: {
      query?: never;
      header?: {
        /** @description Resume after this id. Without it, start from now. */
        'Last-Event-ID'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'text/event-stream': string;
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  getAttempt: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
        /**
         * @description The attempt's id.
         * @example att_01qh5z8jy0000000r6n3p8vkfa
         */
        attemptId: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Attempt'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  getAttemptBody: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
        /**
         * @description The attempt's id.
         * @example att_01qh5z8jy0000000r6n3p8vkfa
         */
        attemptId: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['AttemptBody'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  eraseAttemptResponse: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
        /**
         * @description The attempt's id.
         * @example att_01qh5z8jy0000000r6n3p8vkfa
         */
        attemptId: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  listDeliveries: {
    parameters: {
      query?: {
        /** @description Items on a page. */
        limit?: number;
        /** @description A page's `nextCursor` or `prevCursor`. Keep the other parameters the same. */
        cursor?: string;
        /** @description `desc`, the default, lists the newest first, and `asc` the oldest. */
        order?: 'asc' | 'desc';
        /** @description Only events received at or after this time. */
        since?: string;
        /** @description Only events received before this time. */
        until?: string;
        /** @description One type, or several with commas between them. `*` matches any run of characters. */
        type?: string[] | string;
        /** @description Part of a type, in upper or lower case. */
        typeContains?: string;
        /** @description `name:value` or `name=value`. Repeat it to ask for several labels at once. */
        label?: string[] | string;
        status?: 'pending' | 'succeeded' | 'failed' | 'skipped' | 'expired';
        /** @description As `status`, but `pending` has not been tried, and `retrying` has. */
        state?: 'pending' | 'retrying' | 'succeeded' | 'failed' | 'skipped' | 'expired';
        /** @description Adds the start of each event's data. */
        include?: 'preview';
      };
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['DeliveryPage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  getDelivery: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
        /**
         * @description The id or external id of the event that is delivered.
         * @example evt_01qh5z8jy0000000r6n3p8vkfa
         */
        eventId: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Delivery'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  resendEvent: {
    parameters: {
      query?: never;
      header?: {
        /** @description For 24 hours, a repeat with the same credentials, key and URL gets the answer of the first success. */
        'Idempotency-Key'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
        /**
         * @description The id or external id of the event that is delivered.
         * @example evt_01qh5z8jy0000000r6n3p8vkfa
         */
        eventId: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['DeliveryChange'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  retryDelivery: {
    parameters: {
      query?: never;
      header?: {
        /** @description For 24 hours, a repeat with the same credentials, key and URL gets the answer of the first success. */
        'Idempotency-Key'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
        /**
         * @description The id or external id of the event that is delivered.
         * @example evt_01qh5z8jy0000000r6n3p8vkfa
         */
        eventId: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['DeliveryChange'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  skipDelivery: {
    parameters: {
      query?: never;
      header?: {
        /** @description For 24 hours, a repeat with the same credentials, key and URL gets the answer of the first success. */
        'Idempotency-Key'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
        /**
         * @description The id or external id of the event that is delivered.
         * @example evt_01qh5z8jy0000000r6n3p8vkfa
         */
        eventId: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['DeliveryChange'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  countDeliveries: {
    parameters: {
      query?: {
        /** @description Only events received at or after this time. */
        since?: string;
        /** @description Only events received before this time. */
        until?: string;
        /** @description One type, or several with commas between them. `*` matches any run of characters. */
        type?: string[] | string;
        /** @description Part of a type, in upper or lower case. */
        typeContains?: string;
      };
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['DeliveryCounts'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  getSubscriptionHeaders: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['HeaderValues'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  pauseSubscription: {
    parameters: {
      query?: never;
      header?: {
        /** @description For 24 hours, a repeat with the same credentials, key and URL gets the answer of the first success. */
        'Idempotency-Key'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Subscription'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  reactivateSubscription: {
    parameters: {
      query?: never;
      header?: {
        /** @description For 24 hours, a repeat with the same credentials, key and URL gets the answer of the first success. */
        'Idempotency-Key'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: {
      content: {
        'application/json': components['schemas']['BacklogChoice'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Subscription'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  listReplays: {
    parameters: {
      query?: {
        /** @description Items on a page. */
        limit?: number;
        /** @description A page's `nextCursor` or `prevCursor`. Keep the other parameters the same. */
        cursor?: string;
        /** @description `desc`, the default, lists the newest first, and `asc` the oldest. */
        order?: 'asc' | 'desc';
      };
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['ReplayPage'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  createReplay: {
    parameters: {
      query?: never;
      header?: {
        /** @description For 24 hours, a repeat with the same credentials, key and URL gets the answer of the first success. */
        'Idempotency-Key'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['NewReplay'];
      };
    };
    responses: {
      /** @description Success */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Replay'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  getReplay: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
        /**
         * @description The replay's id.
         * @example rpl_01qh5z8jy0000000r6n3p8vkfa
         */
        replayId: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Replay'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  resumeSubscription: {
    parameters: {
      query?: never;
      header?: {
        /** @description For 24 hours, a repeat with the same credentials, key and URL gets the answer of the first success. */
        'Idempotency-Key'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: {
      content: {
        'application/json': components['schemas']['BacklogChoice'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Subscription'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  retrySubscriptionNow: {
    parameters: {
      query?: never;
      header?: {
        /** @description For 24 hours, a repeat with the same credentials, key and URL gets the answer of the first success. */
        'Idempotency-Key'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['QueuedRetries'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  getSecret: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['SigningSecret'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      default: components['responses']['OtherProblem'];
    };
  };
  rotateSecret: {
    parameters: {
      query?: never;
      header?: {
        /** @description For 24 hours, a repeat with the same credentials, key and URL gets the answer of the first success. */
        'Idempotency-Key'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: {
      content: {
        'application/json': components['schemas']['SecretRotation'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['SigningSecret'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  getSubscriptionStats: {
    parameters: {
      query?: {
        /** @description A day before `until`, unless given. */
        since?: string;
        /** @description Now, unless given. */
        until?: string;
        /** @description Whole minutes. Chosen to suit the period, unless given. */
        bucket?: string;
      };
      header?: never;
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['SubscriptionStats'];
        };
      };
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  testSubscription: {
    parameters: {
      query?: never;
      header?: {
        /** @description For 24 hours, a repeat with the same credentials, key and URL gets the answer of the first success. */
        'Idempotency-Key'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: {
      content: {
        'application/json': components['schemas']['TestRequest'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Attempt'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
  unarchiveSubscription: {
    parameters: {
      query?: never;
      header?: {
        /** @description For 24 hours, a repeat with the same credentials, key and URL gets the answer of the first success. */
        'Idempotency-Key'?: string;
      };
      path: {
        /**
         * @description The tenant's id or alias. `default` exists from the first start.
         * @example default
         */
        tenant: string;
        /**
         * @description The subscription's id, alias or external id.
         * @example sub_01qh5z8jy0000000r6n3p8vkfa
         */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: {
      content: {
        'application/json': components['schemas']['BacklogChoice'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Subscription'];
        };
      };
      400: components['responses']['BadRequest'];
      401: components['responses']['Unauthorized'];
      403: components['responses']['Forbidden'];
      404: components['responses']['NotFound'];
      413: components['responses']['TooLarge'];
      422: components['responses']['Invalid'];
      default: components['responses']['OtherProblem'];
    };
  };
}

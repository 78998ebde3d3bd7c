import type { RawJson } from './raw-json.js';

/** The event map of a caller who gives none: any type, with any data. */
export type AnyEvents = Record<string, unknown>;

/** Where a client's class is passed as a value, as to Nest's `get`, its map is inferred as `object`, which has no keys. */
type UntypedEvent = NewEvent | NewRawEvent;

/** A body that is sent exactly as it is to subscriptions with `body: "data"`. Others get the text as a JSON string. */
export interface RawBody {
  text: string;
  /** By default, that of the subscription's format. */
  contentType?: string | undefined;
}

interface EventFields<Type> {
  type: Type;
  /** Strings that subscriptions can select by. A list matches when any of its values does. */
  labels?: Record<string, string | readonly string[]> | undefined;
  /** When it happened. By default, when it is received. */
  timestamp?: Date | string | undefined;
  /** Deliver no earlier than this. */
  deliverAt?: Date | string | undefined;
  /** Publishing again with the same key and content returns the first event. Random unless given. */
  idempotencyKey?: string | undefined;
  /** Your own id for it, which calls take in place of its id. Another event with it is refused while this one is kept. */
  externalId?: string | undefined;
  /** When its data is erased: a time, or a duration from its receipt such as `7d`. */
  eraseAfter?: Date | string | undefined;
  /** Send it to this subscription only, whatever its filters say. */
  subscriptionId?: string | undefined;
}

/** An event to publish. `Events` maps each event type to the type of its data. */
export type NewEvent<Events extends object = AnyEvents> = {
  [Type in keyof Events & string]: EventFields<Type> & {
    /** Any JSON value. A `bigint` or a `RawJson`, at any depth, goes out unrounded. */
    data: Events[Type] | RawJson;
  };
}[keyof Events & string];

/** An event with raw text in place of data. */
export interface NewRawEvent<Events extends object = AnyEvents> extends EventFields<keyof Events & string> {
  raw: RawBody;
  data?: undefined;
}

export type PublishableEvent<Events extends object = AnyEvents> =
  NewEvent<Events> | NewRawEvent<Events> | ([keyof Events] extends [never] ? UntypedEvent : never);

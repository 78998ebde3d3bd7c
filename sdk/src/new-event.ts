import type { RawJson } from './raw-json.js';

/** The event map of a caller who gives none: any type, with any data. */
export type AnyEvents = Record<string, unknown>;

/** An event to publish. `Events` maps each event type to the type of its data. */
export type NewEvent<Events extends object = AnyEvents> = {
  [Type in keyof Events & string]: {
    type: Type;
    /** Any JSON value. A `bigint` or a `RawJson`, at any depth, goes out unrounded. */
    data: Events[Type] | RawJson;
    /** Strings that subscriptions can select by. */
    labels?: Record<string, string> | undefined;
    /** When it happened. By default, when it is received. */
    timestamp?: Date | string | undefined;
    /** Deliver no earlier than this. */
    deliverAt?: Date | string | undefined;
    /** Publishing again with the same key and content returns the first event. Random unless given. */
    idempotencyKey?: string | undefined;
  };
}[keyof Events & string];

import type * as api from '../api.generated.js';
import { list, type Listing } from '../listing.js';
import type { CallOptions } from '../options.js';
import type { Query } from '../request.js';
import { ResourceClient } from './resource-client.js';

export class EventTypes extends ResourceClient {
  /** Adds the type to the catalog, or replaces it. */
  put(type: string, definition: api.EventTypeDefinition, options?: CallOptions): Promise<api.EventType> {
    return this.transport.call('putEventType', { path: { type }, body: definition, options });
  }

  /** Changes only the fields that are given. */
  update(type: string, change: api.EventTypeChange, options?: CallOptions): Promise<api.EventType> {
    return this.transport.call('updateEventType', { path: { type }, body: change, options });
  }

  get(type: string, options?: CallOptions): Promise<api.EventType> {
    return this.transport.call('getEventType', { path: { type }, options });
  }

  list(query?: Query<'listEventTypes'>, options?: CallOptions): Listing<api.EventTypePage> {
    return list(this.transport, 'listEventTypes', { query, options });
  }

  delete(type: string, options?: CallOptions): Promise<void> {
    return this.transport.call('deleteEventType', { path: { type }, options });
  }

  /** The headers and body that a subscriber would get. */
  sample(type: string, query?: Query<'getSample'>, options?: CallOptions): Promise<api.Sample> {
    return this.transport.call('getSample', { path: { type }, query, options });
  }
}

export class Formats extends ResourceClient {
  /** Defines a format, or replaces it. */
  put(name: string, definition: api.FormatDefinition, options?: CallOptions): Promise<api.Format> {
    return this.transport.call('putFormat', { path: { name }, body: definition, options });
  }

  get(name: string, options?: CallOptions): Promise<api.Format> {
    return this.transport.call('getFormat', { path: { name }, options });
  }

  list(query?: Query<'listFormats'>, options?: CallOptions): Listing<api.FormatPage> {
    return list(this.transport, 'listFormats', { query, options });
  }

  delete(name: string, options?: CallOptions): Promise<void> {
    return this.transport.call('deleteFormat', { path: { name }, options });
  }
}

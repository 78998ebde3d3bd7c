export { FakeHooklane, FakeMultiTenantHooklane } from './fake-clients.js';
export type { RecordedEvent } from './event-log.js';
export type { FakeServer, Stub, StubbedCall } from './fake-server.js';
export { type SignedRequest, type SignOptions, signRequest, type TestEvent } from './sign-request.js';

/**
 * Our messages advise whoever runs the server. These are their words for a customer, who can change no setting and has
 * not heard of Hooklane. Attempts and notices store their errors as text, so it is text that is rewritten.
 */
const REWORDINGS: [ours: RegExp, theirs: string][] = [
  [/, or have the operator allow it with HOOKLANE_\w+ or HOOKLANE_\w+/g, ''],
  [/but HOOKLANE_ALLOW_PORTS allows only/g, 'but the only ports allowed are'],
  [/Delete one, or raise HOOKLANE_\w+/g, 'Delete one first'],
  [/must (equal|hold) HOOKLANE_JWT_\w+/g, 'is not the expected one'],
  [/ \(HOOKLANE_[A-Z_]+\)/g, ''],
  // Any other clause or sentence that names a setting.
  [/[;.] [^;."]*\bHOOKLANE_[A-Z_]+[^;."]*/g, ''],
  [/Hooklane is shutting down/g, 'the service was restarting'],
  [/which Hooklane sets itself/g, 'which is set for you'],
  [/ Hooklane's own events need a pattern that starts with "hooklane\."\./g, ''],
  [/kept for Hooklane's own events/g, 'reserved'],
  [/Ask an admin for a new one/g, 'Ask for a new one'],
  [/ An admin creates one with PUT \S+/g, ''],
  [/ Revoke a key with DELETE \S+/g, ''],
  [/ The guide "Moving from Svix" lists what is served\./g, ''],
  [/^retry: the ladder takes/g, 'retry: the schedule takes'],
  [/The role \w+ may not do this\. It takes [\w ]+/g, 'Your access does not allow this'],
  [/The server's log has it under this request id/g, 'If it happens again, give support this request id'],
  [/; the server's log has the cause/g, ''],
  [/ The routes are listed at \/docs\./g, ''],
  [/ GET \/v1\/[\w-]+ lists (them|the catalog)\./g, ''],
  [/call POST \/v1\/tenants\/\S+\/(resume|reactivate|unarchive)\b/g, '$1 it'],
];

// The members of our answers that hold a message, or a list of them.
const MESSAGE_FIELDS = new Set(['detail', 'message', 'lastError', 'statusDetail', 'reason', 'error', 'warnings']);

// The members whose own members are named by a user, who may well call one "message" or "reason".
const USERS_FIELDS = new Set(['labels', 'metadata', 'headers', 'params']);

// A message this long quotes a user's own text, which could make the patterns slow. None of ours comes near it.
const LONGEST_MESSAGE = 10_000;

export function rewordMessage(message: string): string {
  if (message.length > LONGEST_MESSAGE) return message;
  return REWORDINGS.reduce((text, [ours, theirs]) => text.replace(ours, theirs), message);
}

/** A copy with its messages reworded. Payloads are `RawJson`, which is no plain object, and so are left as they are. */
export function rewordAnswer<Value>(value: Value, field = ''): Value {
  if (USERS_FIELDS.has(field)) return value;
  if (typeof value === 'string') return (MESSAGE_FIELDS.has(field) ? rewordMessage(value) : value) as Value;
  if (Array.isArray(value)) return value.map((item: unknown) => rewordAnswer(item, field)) as Value;
  if (typeof value !== 'object' || value === null || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, rewordAnswer(member, name)])) as Value;
}

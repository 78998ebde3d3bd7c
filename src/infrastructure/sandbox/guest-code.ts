// The code that runs inside QuickJS around a transform. The transform can tamper with it, which only spoils its own
// result: everything that comes back is checked again outside.

/** Each stage is a function of the one before: it reads the event, calls the transform, and writes the result. */
export const RUN_TRANSFORM_SOURCE = `(envelope, json, marker) => {
  const event = JSON.parse(envelope);
  const revive = (key, value) =>
    typeof value === 'string' && value.startsWith(marker) ? BigInt(value.slice(marker.length)) : value;
  event.data = JSON.parse(json, json.includes(marker) ? revive : undefined);
  const { stringify } = JSON;
  return () => {
    const result = transform(event);
    return () => {
      if (result instanceof Promise) return 0;
      BigInt.prototype.toJSON = function () { return marker + this; };
      return result === null ? null : stringify(result);
    };
  };
}`;

/** Turns whatever was thrown into JSON of a bounded size. */
export const DESCRIBE_ERROR_SOURCE = `(thrown) => {
  const isError = thrown instanceof Error;
  const text = isError || typeof thrown !== 'object' ? String(thrown) : JSON.stringify(thrown);
  return JSON.stringify([text.slice(0, 500), isError ? String(thrown.stack).slice(0, 2000) : '']);
}`;

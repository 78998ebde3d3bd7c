const ladder = (delays: string): readonly string[] => delays.split(' ');

/** The delay before each retry, as the sender that the ladder is named after publishes it. */
export const LADDERS: ReadonlyMap<string, readonly string[]> = new Map([
  ['standard', ladder('5s 5m 30m 2h 5h 10h 14h 20h 24h')],
  ['svix', ladder('5s 5m 30m 2h 5h 10h 10h')],
  ['resend', ladder('30s 1m 5m 30m 2h 5h 8h 8h')],
  ['lettermint', ladder('1m 2m 5m 10m 10m 15m 30m 1h 2h 4h 6h 10h')],
  ['calimatic', ladder('1m 5m 30m 2h 8h')],
  ['notifuse', ladder('30s 1m 2m 5m 15m 30m 1h 2h 6h 24h')],
  ['mailtrap', Array<string>(40).fill('5m')],
  ['nylas', ladder('30s 2m 5m 10m 30m')],
  ['emailengine', ladder('5s 10s 20s 40s 80s 160s 320s 640s 1280s')],
]);

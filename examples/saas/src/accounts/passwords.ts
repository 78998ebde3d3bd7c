import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

// 32 MiB of memory for each guess, three times over.
const COST = { N: 2 ** 15, r: 8, p: 3, maxmem: 2 ** 26 };

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('hex');
  return `${salt}:${(await derive(password, salt)).toString('hex')}`;
}

/** Takes as long without a stored hash, so that the time does not tell who has an account. */
export async function isPassword(password: string, stored = ''): Promise<boolean> {
  const [salt = '', hash] = stored.split(':');
  const derived = await derive(password, salt);
  return hash !== undefined && timingSafeEqual(derived, Buffer.from(hash, 'hex'));
}

function derive(password: string, salt: string): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password, salt, 32, COST, (error, key) => (error ? reject(error) : resolve(key)));
  });
}

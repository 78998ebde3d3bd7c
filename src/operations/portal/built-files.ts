import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { Problem } from '../../core/problems/problem.js';

// This file runs as dist/src/operations/portal/built-files.js.
const BUILT = new URL('../../../portal/', import.meta.url);
// As in portal/index.html.
const NONCE_PLACEHOLDER = '{nonce}';

const TYPES: ReadonlyMap<string, string> = new Map([
  ['js', 'text/javascript; charset=utf-8'],
  ['css', 'text/css; charset=utf-8'],
  ['woff2', 'font/woff2'],
  ['svg', 'image/svg+xml'],
]);

interface Asset {
  type: string;
  plain: Buffer;
  gzipped: Buffer;
}

/** The files in dist/portal. Nothing is read until it is asked for, so that start-up does not wait. */
export class BuiltFiles {
  // An asset's name holds a hash of its content, so an entry never goes stale.
  private readonly assets = new Map<string, Asset>();

  /** The page as it is served at `url`, from where its relative links must lead to /assets. */
  async page(url: string, nonce: string): Promise<string> {
    const page = await read('index.html');
    if (!page) throw new Problem(404, 'portal_not_built', 'The portal has not been built. Run "npm run build".');
    const depth = (url.split('?')[0] ?? '').split('/').length - 2;
    const root = depth > 0 ? '../'.repeat(depth) : './';
    return page.toString().replace(NONCE_PLACEHOLDER, nonce).replaceAll('"./assets/', `"${root}assets/`);
  }

  async asset(name: string): Promise<Asset> {
    const known = this.assets.get(name);
    if (known) return known;
    // No separator or escape gets past this, so the name stays within the folder.
    const type = TYPES.get(/^[\w-][\w.-]{0,100}\.(\w+)$/.exec(name)?.[1] ?? '');
    const plain = type === undefined ? undefined : await read(`assets/${name}`);
    if (!type || !plain) throw new Problem(404, 'route_not_found', 'The portal has no such file. Reload the page.');
    const asset = { type, plain, gzipped: await promisify(gzip)(plain) };
    this.assets.set(name, asset);
    return asset;
  }
}

async function read(file: string): Promise<Buffer | undefined> {
  try {
    return await readFile(new URL(file, BUILT));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

// Writes the files that are derived from the code, or only those named as arguments.
// With --check it writes nothing, and fails if one is out of date.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { format, resolveConfig } from 'prettier';

const root = fileURLToPath(new URL('..', import.meta.url));
const { values, positionals } = parseArgs({ options: { check: { type: 'boolean' } }, allowPositionals: true });

// Each module's default export returns the file's text. They run in this order, and may import from dist/.
const GENERATORS = {
  'docs/reference/settings.md': './generators/settings.js',
  'docs/openapi.json': './generators/openapi.js',
  'sdk/src/api.generated.ts': './generators/sdk-types.js',
  'sdk/src/routes.generated.ts': './generators/sdk-routes.js',
};

await import('./build.js');

for (const name of positionals.length > 0 ? positionals : Object.keys(GENERATORS)) {
  if (!(name in GENERATORS)) throw new Error(`${name} is not one of ${Object.keys(GENERATORS).join(', ')}.`);
  const file = path.join(root, name);
  const { default: generate } = await import(GENERATORS[name]);
  const text = await format(await generate(), { ...(await resolveConfig(file)), filepath: file });
  // Git may have checked the file out with CRLF.
  if (existsSync(file) && readFileSync(file, 'utf8').replaceAll('\r\n', '\n') === text) continue;
  if (values.check) {
    console.error(`${name} is out of date. Run: npm run generate`);
    process.exitCode = 1;
  } else {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, text);
    console.log(`Wrote ${name}`);
  }
}

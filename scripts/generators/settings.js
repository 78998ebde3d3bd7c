import { readFileSync } from 'node:fs';
import { SECTIONS } from '../../dist/src/infrastructure/config/declarations.js';

const NOTICE =
  '<!-- Written by `npm run generate` from src/infrastructure/config/declarations.ts and scripts/generators/settings.md. -->';

export default function settingsPage() {
  const page = readFileSync(new URL('settings.md', import.meta.url), 'utf8');
  const tables = Object.entries(SECTIONS).map(([title, declarations]) => section(title, declarations));
  return `${NOTICE}\n\n${page.replace('<!-- tables -->', () => tables.join('\n\n'))}`;
}

function section(title, declarations) {
  const rows = Object.entries(declarations).map(([name, { default: text, otherwise = 'none', description }]) => {
    return `| \`${name}\` | ${text ? `\`${text}\`` : otherwise} | ${description} |`;
  });
  return [`## ${title}`, '', '| Variable | Default | Meaning |', '| --- | --- | --- |', ...rows].join('\n');
}

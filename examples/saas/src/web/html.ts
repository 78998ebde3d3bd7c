import type { FastifyReply } from 'fastify';

/** Markup that is safe to send. */
export class Html {
  constructor(readonly markup: string) {}
}

type Part = string | Html | Html[] | undefined;

/** A template in which every string is escaped. */
export function html(fixed: TemplateStringsArray, ...parts: Part[]): Html {
  return new Html(fixed.map((text, index) => text + markupOf(parts[index])).join(''));
}

function markupOf(part: Part = ''): string {
  if (typeof part === 'string') return part.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  return Array.isArray(part) ? part.map(markupOf).join('') : part.markup;
}

const NAVIGATION = html`<nav aria-label="Main">
  <a href="/invoices">Invoices</a>
  <a href="/webhooks">Webhooks</a>
  <form method="post" action="/sign-out"><button>Sign out</button></form>
</nav>`;

export function sendPage(reply: FastifyReply, title: string, content: Html, { navigation = true } = {}): void {
  const page = html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title} · Acme Invoices</title>
        <link rel="icon" href="/assets/logo.png" />
        <link rel="stylesheet" href="/assets/styles.css" />
      </head>
      <body>
        <header>
          <strong><img src="/assets/logo.png" alt="" width="26" height="26" /> Acme Invoices</strong>
          ${navigation ? NAVIGATION : undefined}
        </header>
        <main>
          <h1>${title}</h1>
          ${content}
        </main>
      </body>
    </html>`;
  void reply.type('text/html; charset=utf-8').send(page.markup);
}

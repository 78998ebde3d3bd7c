// The URLs that people are sent to from the portal and from emails. A fault continues a sentence that starts with the field.

export interface ManageTarget {
  tenant: string;
  subscription?: string | undefined;
}

const PLACEHOLDER = /\{(tenant|subscription)\}/g;

/** Any other scheme could run a script in the portal. */
export function webUrlFault(text: string): string | undefined {
  const url = /^https?:\/\/[^/]/i.test(text) && !/[\s\\]/.test(text) ? parse(text) : undefined;
  if (!url) return 'must be a URL that starts with https:// or http://, with no space or backslash';
  return url.username || url.password ? 'must not hold a user name or a password' : undefined;
}

export function supportUrlFault(text: string): string | undefined {
  if (/^mailto:[^\s@?]+@[^\s@?]+(\?\S*)?$/i.test(text)) return undefined;
  return /^https?:/i.test(text) ? webUrlFault(text) : 'must start with https://, http:// or mailto: and an address';
}

export function manageUrlFault(template: string): string | undefined {
  const filled = template.replace(PLACEHOLDER, 'x');
  if (/[{}]/.test(filled)) return 'may hold only the placeholders {tenant} and {subscription}';
  const host = /^\w+:\/\/([^/?#]*)/.exec(template)?.[1] ?? '';
  // Whoever chooses a tenant's id must not choose the site with it.
  const isOwnHost = !host.includes('{') || /^[^{]*\{tenant\}[\w-]*(\.[\w-]+){2,}(:\d+)?$/.test(host);
  return (
    webUrlFault(filled) ??
    (isOwnHost ? undefined : 'may hold a placeholder in its host only as in {tenant}.example.com')
  );
}

/** Undefined if the tenant's id belongs in the host, and cannot be part of one. */
export function fillManageUrl(template: string, target: ManageTarget): string | undefined {
  const url = template.replace(PLACEHOLDER, (_, name: keyof ManageTarget) => encodeURIComponent(target[name] ?? ''));
  return parse(url)?.href;
}

/** The start of the application, for when it is not known whose page to ask for. */
export function applicationUrl(template: string): string | undefined {
  if (!template.includes('{tenant}')) return fillManageUrl(template, { tenant: '' });
  return parse(template.replace(/\/\/[^/?#]*\{tenant\}[\w-]*\./, '//'))?.origin;
}

function parse(text: string): URL | undefined {
  return URL.canParse(text) ? new URL(text) : undefined;
}

export interface Logo {
  mediaType: string;
  bytes: Buffer;
}

// It travels inside every page of the portal, and every email.
export const MOST_LOGO_BYTES = 100 * 1024;

// How a file of each type starts, read as Latin-1.
const SIGNATURES: Record<string, RegExp> = {
  'image/png': /^\x89PNG\r\n/,
  'image/jpeg': /^\xff\xd8\xff/,
  'image/gif': /^GIF8[79]a/,
  'image/webp': /^RIFF.{4}WEBP/s,
  'image/svg+xml': /^(\xef\xbb\xbf)?\s*(?=<).*<svg[\s>]/s,
};

// A logo is only ever shown as an image, where none of this runs. It is refused for the sake of other readers of the API.
const ACTIVE_SVG = /<(\w+:)?(script|foreignObject)\b|<!ENTITY|\son[a-z]+\s*=|javascript:/i;

export function mediaTypeOf(bytes: Buffer): string | undefined {
  const content = bytes.toString('latin1');
  return Object.keys(SIGNATURES).find((type) => SIGNATURES[type]?.test(content));
}

export function readLogo(dataUrl: string): Logo | undefined {
  const [, mediaType, base64] = /^data:(image\/[a-z+]+);base64,([A-Za-z0-9+/]+={0,2})$/.exec(dataUrl) ?? [];
  return mediaType && base64 ? { mediaType, bytes: Buffer.from(base64, 'base64') } : undefined;
}

export function logoFault(dataUrl: string): string | undefined {
  const logo = readLogo(dataUrl);
  if (!logo || !(logo.mediaType in SIGNATURES)) {
    return 'must be a PNG, JPEG, GIF, WebP or SVG image as a data URL, such as data:image/png;base64,…';
  }
  const { mediaType, bytes } = logo;
  if (bytes.length > MOST_LOGO_BYTES) return `must be at most ${MOST_LOGO_BYTES / 1024} KiB`;
  if (mediaTypeOf(bytes) !== mediaType) return `says that it is ${mediaType}, but its content is not`;
  if (mediaType === 'image/svg+xml' && ACTIVE_SVG.test(bytes.toString())) {
    return 'must not hold scripts, event handlers, entities or embedded HTML';
  }
  return undefined;
}

/** The logo, if it is of a type that mail clients show. */
export function emailLogo(dataUrl: string | null): Logo | undefined {
  const logo = readLogo(dataUrl ?? '');
  return logo && ['image/png', 'image/jpeg', 'image/gif'].includes(logo.mediaType) ? logo : undefined;
}

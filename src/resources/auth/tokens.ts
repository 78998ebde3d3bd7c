import { hash, randomBytes } from 'node:crypto';
import type { KeyKind } from './api-key.entity.js';

// 192 bits cannot be guessed, which is also why a fast hash without salt is enough.
const TOKEN_BYTES = 24;
// A fixed prefix lets secret scanners find a leaked token.
const PREFIXES: Record<KeyKind, string> = { key: 'hl_key_', 'portal-link': 'hl_link_' };

export const newToken = (kind: KeyKind): string => PREFIXES[kind] + randomBytes(TOKEN_BYTES).toString('hex');

export const isStoredToken = (token: string): boolean => /^hl_(key|link)_[0-9a-f]{48}$/.test(token);

export const digestOf = (token: string): string => hash('sha256', token, 'hex');

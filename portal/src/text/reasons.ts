import type { Attempt, Delivery, Subscription } from '../api/types.js';

export const asSentence = (text: string): string => capitalise(/[.!?]$/.test(text) ? text : `${text}.`);

export const capitalise = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const endpointName = ({ name, url }: Pick<Subscription, 'name' | 'url'>): string =>
  name || url.replace(/^https?:\/\//, '');

const STATUS_REASONS: Record<string, string> = {
  failure_rate: 'Nearly all recent attempts failed.',
  consecutive_failures: 'Many attempts in a row failed.',
  failing_too_long: 'It kept failing for too long.',
  gone: 'It answered 410 Gone, which asks for deliveries to stop.',
  exhausted: 'A delivery ran out of retries.',
  recovered: 'It is answering again.',
};

/** Why a subscription has its status. After a 410, the last error would only repeat the reason. */
export function statusReason(reason: string | null, lastError: string | null): string {
  const detail = lastError && reason !== 'gone' && reason !== 'recovered' && asSentence(lastError);
  return [STATUS_REASONS[reason ?? ''], detail].filter(Boolean).join(' ');
}

const ENDINGS: Record<string, string> = {
  'failed exhausted': 'It ran out of retries.',
  'failed gone': 'The endpoint answered 410 Gone.',
  'failed transform': 'The transform threw an error.',
  'failed manual': 'It was sent again by hand, and that failed.',
  'skipped erased': 'Its data was erased.',
  'skipped manual': 'It was skipped by hand.',
  'skipped backlog': 'It was skipped with the backlog.',
  'skipped transform': 'The transform returned null.',
  'expired ': 'It was still waiting when its event passed the retention period.',
};

export const finalStatusText = ({ status, reason }: Delivery): string => ENDINGS[`${status} ${reason ?? ''}`] ?? '';

const CURES: Record<string, string> = {
  timeout: 'Answer as soon as the request is stored, and do slow work afterwards.',
  connection_refused: 'Check that the server is running, and the port in the URL.',
  connection_reset: 'The server, or a proxy in front of it, may have crashed or restarted.',
  certificate_expired: 'Renew the certificate.',
  transform_failed: 'Try the transform with a dry run in the endpoint’s settings.',
};

/** What the owner of the endpoint might do about a failure. */
export function adviceFor({ error, statusCode }: Attempt): string {
  if (!error) return '';
  if (error.code !== 'unexpected_status' || statusCode === null) return CURES[error.code] ?? '';
  if (statusCode < 300) return 'This endpoint is set to count only 200 as a success.';
  if (statusCode < 400) return 'Redirects are not followed. Use the final URL.';
  if (statusCode === 401 || statusCode === 403)
    return 'Check the signing secret and the credentials that the endpoint expects.';
  if (statusCode === 404 || statusCode === 405) return 'Check the path in the URL, and the method.';
  if (statusCode === 413) return 'Raise the endpoint’s limit on bodies, or set a largest payload here.';
  if (statusCode === 429) return 'A rate limit in the endpoint’s settings keeps requests within what it accepts.';
  return statusCode >= 500 ? 'The endpoint’s own logs should say why.' : '';
}

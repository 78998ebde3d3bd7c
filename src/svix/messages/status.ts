import { z } from 'zod';
import type { DeliveryState, DeliveryView } from '../../operations/history/delivery-view.js';

// By Svix's number for each.
const STATUS_TEXTS = ['success', 'pending', 'fail', 'sending', 'canceled'] as const;
type StatusText = (typeof STATUS_TEXTS)[number];

/** Takes the number. */
export const statusSchema = z.literal([0, 1, 2, 3, 4]).transform((status) => STATUS_TEXTS[status]);

export const STATUS_CODE_CLASSES = {
  '0': 'none',
  '100': '1xx',
  '200': '2xx',
  '300': '3xx',
  '400': '4xx',
  '500': '5xx',
} as const;

export const DELIVERY_STATES: Record<StatusText, DeliveryState> = {
  success: 'succeeded',
  pending: 'pending',
  fail: 'failed',
  sending: 'retrying',
  canceled: 'skipped',
};

export interface Status {
  status: number;
  statusText: StatusText;
}

export interface State extends Status {
  nextAttempt: string | null;
}

export const showStatus = (statusText: StatusText): Status => ({
  status: STATUS_TEXTS.indexOf(statusText),
  statusText,
});

/** Older SDKs refuse `canceled`, so it reads as a success unless the caller says that it knows it. */
export function showState({ status, attempts, nextAttemptAt }: DeliveryView, knowsCanceled: boolean): State {
  const texts: Record<DeliveryView['status'], StatusText> = {
    succeeded: 'success',
    pending: attempts === 0 ? 'pending' : 'sending',
    failed: 'fail',
    expired: 'fail',
    skipped: knowsCanceled ? 'canceled' : 'success',
  };
  return { ...showStatus(texts[status]), nextAttempt: nextAttemptAt };
}

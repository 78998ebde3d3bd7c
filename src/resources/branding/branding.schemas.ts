import { z } from 'zod';
import { manageUrlFault, supportUrlFault } from '../../core/branding/link-urls.js';
import { isColor } from '../../core/branding/palette.js';
import { refuseFault, textSchema } from '../../core/json/text.js';
import { logoFault } from './logo.js';

const EXAMPLE = {
  name: 'Acme Mail',
  color: '#0f766e',
  manageUrl: 'https://app.example.com/{tenant}/webhooks?endpoint={subscription}',
  supportUrl: 'https://example.com/support',
};

const LOGO =
  'A PNG, JPEG, GIF, WebP or SVG image of at most 100 KiB, as a base64 data URL. Emails show the first three.';
const COLOR = 'Such as `#0f766e`. It is darkened or lightened where it could not be read.';
const MANAGE_URL = 'Where emails and expired links lead. `{tenant}` and `{subscription}` are filled in.';
const SUPPORT_URL = 'Where customers get help: a web page, or a `mailto:` address.';

export const brandingSettingsSchema = z
  .strictObject({
    name: textSchema(60)
      .trim()
      .min(1)
      .refine(
        (name) => !/[\p{Zl}\p{Zp}\p{Bidi_Control}]/u.test(name),
        'must not contain a character that starts a new line or reverses the text',
      )
      .describe("Your product's name, which customers see in place of Hooklane."),
    logo: z.string().superRefine(refuseFault(logoFault)).nullish().describe(LOGO),
    color: z.string().refine(isColor, 'must be a colour such as #0f766e').nullish().describe(COLOR),
    manageUrl: textSchema(2000).superRefine(refuseFault(manageUrlFault)).nullish().describe(MANAGE_URL),
    supportUrl: textSchema(2000).superRefine(refuseFault(supportUrlFault)).nullish().describe(SUPPORT_URL),
  })
  .meta({ id: 'BrandingSettings', example: EXAMPLE });
export type BrandingSettings = z.infer<typeof brandingSettingsSchema>;

export const brandingSchema = z
  .object({
    name: z.string().nullable().describe('Null while no branding is set.'),
    logo: z.string().nullable().describe(LOGO),
    color: z.string().nullable().describe(COLOR),
    manageUrl: z.string().nullish().describe(`${MANAGE_URL} Left out for a caller without credentials.`),
    supportUrl: z.string().nullish().describe(`${SUPPORT_URL} Left out for a caller without credentials.`),
  })
  .meta({ id: 'Branding', example: { ...EXAMPLE, logo: null } });
export type BrandingView = z.infer<typeof brandingSchema>;

export type Branding = Record<keyof BrandingView, string | null>;

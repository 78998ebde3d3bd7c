import { rewordAnswer } from '../../core/branding/customer-wording.js';
import { DEFAULT_COLOR } from '../../core/branding/palette.js';
import type { Branding } from '../../resources/branding/branding.schemas.js';
import { emailLogo, type Logo } from '../../resources/branding/logo.js';
import { emailHtml, type EmailLook } from './email-html.js';
import { type EmailFacts, type EmailWording, wordingOf } from './email-wording.js';

export interface EmailContent extends EmailFacts {
  branding: Branding;
  /** Where the button leads. */
  link: string;
}

export interface Email {
  subject: string;
  text: string;
  html: string;
  /** In place of the name in the sender's address. */
  senderName?: string | undefined;
  /** Attached, because mail clients block data URLs, and often images from servers too. */
  logo?: (Logo & { id: string }) | undefined;
}

const LOGO_ID = 'logo@branding.invalid';

export function composeEmail({ branding, link, ...facts }: EmailContent): Email {
  const wording = wordingOf(branding.name === null ? facts : rewordAnswer(facts));
  const logo = emailLogo(branding.logo);
  const look: EmailLook = {
    name: branding.name ?? 'Hooklane',
    color: branding.color ?? DEFAULT_COLOR,
    logoId: logo && LOGO_ID,
    supportUrl: branding.supportUrl,
  };
  return {
    subject: wording.subject,
    text: emailText(wording, link, look),
    html: emailHtml(wording, link, look),
    senderName: branding.name ?? undefined,
    logo: logo && { ...logo, id: LOGO_ID },
  };
}

function emailText(wording: EmailWording, link: string, { name, supportUrl }: EmailLook): string {
  const paragraphs = [
    [wording.happened],
    [wording.next],
    wording.rows.map((row) => row.join(': ')),
    [`${wording.action}:`, link],
    ['-- ', name, wording.footer, ...(supportUrl ? [`Support: ${supportUrl.replace(/^mailto:/i, '')}`] : [])],
  ];
  return `${paragraphs.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}

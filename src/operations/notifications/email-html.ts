import { escapeHtml } from '../../core/branding/escape-html.js';
import { paletteOf, SURFACES } from '../../core/branding/palette.js';
import type { EmailWording } from './email-wording.js';

export interface EmailLook {
  name: string;
  color: string;
  /** The content id of the attached logo. */
  logoId: string | undefined;
  supportUrl: string | null;
}

const FONT = "-apple-system,BlinkMacSystemFont,'Segoe UI',Roboto,Helvetica,Arial,sans-serif";
const LAYOUT = 'role="presentation" cellpadding="0" cellspacing="0" border="0"';
const MUTED = 'color:#5d6578';

/**
 * Tables and inline styles, which every mail client shows. The style element only adapts them to a dark or a narrow
 * screen, so a client that drops it loses nothing else.
 */
export function emailHtml(wording: EmailWording, link: string, look: EmailLook): string {
  const { fill, onFill, accent } = paletteOf(look.color, 'light');
  const logo = look.logoId
    ? `<td style="padding-right:10px"><img src="cid:${look.logoId}" alt="" height="28" style="display:block;height:28px;border:0"></td>`
    : '';
  const support = look.supportUrl
    ? ` <a class="link" href="${escapeHtml(look.supportUrl)}" style="color:${accent}">Contact support</a>`
    : '';
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${escapeHtml(wording.subject)}</title>
<style>${adaptations(look.color)}</style>
</head>
<body class="page" style="margin:0;background:#f3f4f7">
<div style="display:none">${escapeHtml(wording.happened)}</div>
<table ${LAYOUT} class="page" width="100%" style="background:#f3f4f7"><tr><td class="margin" align="center" style="padding:32px 16px">
<table ${LAYOUT} width="100%" style="max-width:580px;font:15px/1.55 ${FONT};text-align:left;word-break:break-word">
<tr><td style="padding:0 4px 16px">
<table ${LAYOUT}><tr>${logo}<td class="text" style="font:650 17px/1.3 ${FONT};color:#1c2030">${escapeHtml(look.name)}</td></tr></table>
</td></tr>
<tr><td class="card text" style="padding:32px;background:#ffffff;border:1px solid #e4e7ec;border-radius:10px;color:#1c2030">
<h1 style="margin:0 0 12px;font-size:22px;line-height:1.3">${escapeHtml(wording.headline)}</h1>
<p style="margin:0 0 20px">${escapeHtml(wording.happened)}</p>
<h2 style="margin:0 0 4px;font-size:15px">What happens next</h2>
<p style="margin:0 0 24px">${escapeHtml(wording.next)}</p>
<table ${LAYOUT}><tr><td class="button" style="background:${fill};border-radius:6px;mso-padding-alt:12px 22px">
<a class="button" href="${escapeHtml(link)}" style="display:block;padding:12px 22px;border-radius:6px;font:600 15px/1.3 ${FONT};color:${onFill};text-decoration:none">${escapeHtml(wording.action)}</a>
</td></tr></table>
<table width="100%" cellpadding="0" cellspacing="0" style="margin-top:28px;font-size:13px">
${wording.rows.map(rowHtml).join('\n')}
</table>
</td></tr>
<tr><td class="muted" style="padding:16px 4px 0;font-size:13px;${MUTED}">${escapeHtml(wording.footer)}${support}</td></tr>
</table>
</td></tr></table>
</body>
</html>`;
}

function rowHtml([label, value]: [string, string]): string {
  const cell = 'border-top:1px solid #e4e7ec;text-align:left;vertical-align:top';
  return (
    `<tr><th class="label muted line" scope="row" width="120" style="padding:8px 16px 8px 0;${cell};font-weight:400;white-space:nowrap;${MUTED}">${label}</th>` +
    `<td class="value text line" style="padding:8px 0;${cell};color:#1c2030">${escapeHtml(value)}</td></tr>`
  );
}

function adaptations(color: string): string {
  const { fill, onFill, accent } = paletteOf(color, 'dark');
  return `
@media (max-width: 480px) {
  .margin { padding: 20px 10px !important }
  .card { padding: 22px 18px !important }
  .label, .value { display: block !important; width: auto !important }
  .label { padding-bottom: 0 !important }
  .value { padding-top: 0 !important; border-top: 0 !important }
}
@media (prefers-color-scheme: dark) {
  .page { background: #0d0e12 !important }
  .card { background: ${SURFACES.dark.page} !important }
  .card, .line { border-color: #2b2f39 !important }
  .text { color: #e4e6ec !important }
  .muted { color: #9da3b1 !important }
  .link { color: ${accent} !important }
  .button { background: ${fill} !important; color: ${onFill} !important }
}
`;
}

import type { ReactNode } from 'react';
import type { Tone } from './tag.js';

interface BannerProps {
  tone: Tone;
  title?: string;
  role?: 'alert' | 'status';
  action?: ReactNode;
  children?: ReactNode;
}

export function Banner({ tone, title, role, action, children }: BannerProps): ReactNode {
  return (
    <div className="banner" data-tone={tone} role={role}>
      <div>
        {title && <strong>{title}</strong>}
        {children}
      </div>
      {action}
    </div>
  );
}

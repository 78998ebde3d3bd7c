type Area = 'sessionStorage' | 'localStorage';

// A browser may refuse storage to a framed page. The portal then works until it is reloaded.

export function readStored(area: Area, name: string): string | null {
  try {
    return window[area].getItem(`hooklane.${name}`);
  } catch {
    return null;
  }
}

export function writeStored(area: Area, name: string, value: string | null): void {
  try {
    if (value === null) window[area].removeItem(`hooklane.${name}`);
    else window[area].setItem(`hooklane.${name}`, value);
  } catch {
    // As above.
  }
}

/** Understands what `engines.node` uses: `^x.y.z` and `>=x.y.z`, joined by `||`. It runs before semver is installed. */
export function satisfies(version, range) {
  const [major, minor, patch] = numbersIn(version);
  return range.split('||').some((alternative) => {
    const [leastMajor, leastMinor, leastPatch] = numbersIn(alternative);
    if (major !== leastMajor) return major > leastMajor && alternative.includes('>=');
    return (minor - leastMinor || patch - leastPatch) >= 0;
  });
}

function numbersIn(text) {
  return text.match(/\d+/g).map(Number);
}

// Why controls do nothing, as lines of text. Eight knobs with one reason share a line.

export function reasonLines(pairs) {
  const controls = new Map();
  for (const [control, why] of pairs) controls.set(why, (controls.get(why) ?? new Set()).add(control));
  return [...controls]
    .map(([why, [first, ...others]]) => `${first}${others.length ? ` and ${others.length} more` : ""}: ${why}`)
    .join("\n");
}

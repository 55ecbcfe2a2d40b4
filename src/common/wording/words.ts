/** `1 argument`, `2 arguments`. */
export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : nouns}`;
}

/** `40 s`, `3 min`. */
export function roughDuration(seconds: number): string {
  if (seconds >= 2 * 3600) return `${Math.round(seconds / 3600)} h`;
  return seconds < 100 ? `${Math.max(1, Math.round(seconds))} s` : `${Math.round(seconds / 60)} min`;
}

/** `750`, `4.3 million`. */
export function roughCount(count: number): string {
  return count < 1e6 ? `${Math.round(count)}` : `${Number((count / 1e6).toPrecision(2))} million`;
}

/** `600 MB`, `4.3 GB`. */
export function roughSize(bytes: number): string {
  const rounded = Number(bytes.toPrecision(2));
  return rounded < 1e9 ? `${rounded / 1e6} MB` : `${rounded / 1e9} GB`;
}

/** Gives a function that resolves with a process's output so far, once that matches. */
export function watch(child) {
  let text = '';
  const streams = [child.stdout, child.stderr];
  for (const stream of streams) stream.on('data', (more) => (text += more));
  return (pattern) =>
    new Promise((resolve, reject) => {
      const look = () => pattern.test(text) && resolve(text);
      for (const stream of streams) stream.on('data', look);
      child.then(() => reject(new Error(`it ended without ${pattern}:\n${text}`)));
      look();
    });
}

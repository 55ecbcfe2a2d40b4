// Loaded before a measured command. Its last line on standard error is then what the process used.
if (require('node:worker_threads').isMainThread)
  process.on('exit', () => console.error(JSON.stringify(process.resourceUsage())));

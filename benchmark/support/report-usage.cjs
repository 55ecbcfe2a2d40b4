// Loaded before a measured command. Its last line on standard error is then what the process used.
process.on('exit', () => console.error(JSON.stringify(process.resourceUsage())));

import { execa } from 'execa';

const CHECKS = ['-o', 'ip.check_checksum:TRUE', '-o', 'udp.check_checksum:TRUE'];

/** A line of tab-separated fields for each packet of a capture that passes the display filter. */
export async function tshark(file, filter, fields) {
  const columns = fields.flatMap((field) => ['-e', field]);
  const { stdout } = await execa('tshark', ['-n', '-r', file, ...CHECKS, '-Y', filter, '-T', 'fields', ...columns]);
  return stdout.split('\n').filter(Boolean);
}

/** What tshark finds malformed, or warns of. */
export function complaintsAbout(file) {
  return tshark(file, '_ws.malformed || _ws.expert.severity >= warning', ['_ws.expert.message']);
}

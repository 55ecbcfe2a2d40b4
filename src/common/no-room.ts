/** Why a write failed, if it was for want of room. */
export function noRoomReason({ code = '' }: NodeJS.ErrnoException): string | undefined {
  return { ENOSPC: 'the disk is full', EDQUOT: 'the disk quota is used up', EFBIG: 'a file is over the size limit' }[
    code
  ];
}

/** How a merge point picks one of its two feeds (RFC 7431 section 5, options 1, 3 and 2). */
export const SELECTORS = ['link', 'silence', 'first-copy'] as const;
export type Selector = (typeof SELECTORS)[number];

/** Where the secondary upstream hop comes from: RFC 7431 3.1, RFC 7431 3.2, RFC 9860, or nowhere. */
export const SECONDARY_METHODS = ['ecmp', 'lfa', 'ti-lfa', 'none'] as const;
export type SecondaryMethod = (typeof SECONDARY_METHODS)[number];

/** The sizes of a duplicate filter, in packets. One that remembered a whole cycle of RTP numbers would drop the next. */
export const WINDOW = { least: 256, most: 16384 } as const;

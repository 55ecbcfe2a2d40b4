export const METRIC_SOURCES = ['file', 'hops', 'distance', 'capacity'] as const;

import stringWidth from 'string-width';

export type Alignment = 'left' | 'right';

/** The columns that it takes on a terminal. Most cells are ASCII and arrows, which need no splitting into graphemes. */
export function widthOf(cell: string): number {
  return /^[ -~→]*$/.test(cell) ? cell.length : stringWidth(cell);
}

/** Lines of aligned columns. Cells may hold colours and wide characters. Columns are on the left unless told. */
export function table(rows: readonly (readonly string[])[], alignments: readonly Alignment[] = []): string[] {
  const widths: number[] = [];
  for (const row of rows)
    row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, widthOf(cell))));
  const pad = (cell: string, column: number): string => {
    const padding = ' '.repeat(widths[column] - widthOf(cell));
    return alignments[column] === 'right' ? padding + cell : cell + padding;
  };
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}

/** The dictionary files that OpenFOAM and rheoTool read. */

export function entry(name: string, value: string): string {
  return `${name.padEnd(15)} ${value};`;
}

export function dictionary(name: string, lines: readonly string[], brackets: readonly string[] = ['{', '}']): string[] {
  return [name, brackets[0], ...lines.map((line) => `    ${line}`), brackets[1]];
}

export function foamFile(object: string, comments: readonly string[], body: readonly string[]): string {
  const header = dictionary('FoamFile', [
    entry('version', '2.0'),
    entry('format', 'ascii'),
    entry('class', 'dictionary'),
    entry('object', object),
  ]);
  return `${[...comments.map((line) => `// ${line}`), ...header, '', ...body].join('\n')}\n`;
}

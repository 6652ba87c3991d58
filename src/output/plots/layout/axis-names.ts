import type { Panel } from '../figure.js';
import { moved, type Shape, type Span, textAt } from './drawing.js';
import { fontFor } from './shapes.js';

/** The names of the axes. That of a y axis must not reach into the next panel's. */

const USUAL = { main: 14, residual: 12 };
/** A name that would be smaller than this takes two lines, and the margin holds two lines of this size. */
const TWO_LINES = 11;
/** The baselines of a name of one line, and of two, from the left edge. */
const BASELINES = [[20], [11, 23]];

/** The T of the shift factor aT is a subscript. */
export const axisText = (label: string): Span[] =>
  label.split(/(?<=\ba)(T)\b/).map((text, i) => (i % 2 ? { text, size: 10, rise: -3 } : { text }));

/** Breaks a name at the space that is nearest to its middle, outside the brackets of its unit. */
function halves(label: string): string[] {
  const offCentre = (at: number): number => Math.abs(2 * at + 1 - label.length);
  const spaces = [...label.matchAll(/ (?![^(]*\))/g)].map(({ index }) => index);
  const [at] = spaces.sort((a, b) => offCentre(a) - offCentre(b));
  return at === undefined ? [label] : [label.slice(0, at), label.slice(at + 1)];
}

function fitted({ y: { label }, residual }: Panel, room: number): { lines: string[]; size: number } {
  const size = fontFor(label, room, residual ? USUAL.residual : USUAL.main);
  if (size >= TWO_LINES) return { lines: [label], size };
  const lines = halves(label);
  return { lines, size: Math.min(...lines.map((line) => fontFor(line, room, TWO_LINES))) };
}

/** For each panel, what draws its name about a given height. The main panels share one size of type. */
export function yAxisNames(panels: readonly Panel[], rooms: readonly number[]): ((middle: number) => Shape[])[] {
  const names = panels.map((panel, p) => fitted(panel, rooms[p]));
  const shared = Math.min(...names.filter((_, p) => !panels[p].residual).map(({ size }) => size));
  return names.map(
    ({ lines, size }) =>
      (middle) =>
        lines.map((line, i) => {
          const text = textAt(axisText(line), [0, 0], Math.min(size, shared), 'middle');
          return moved([BASELINES[lines.length - 1][i], middle], [text], -90);
        }),
  );
}

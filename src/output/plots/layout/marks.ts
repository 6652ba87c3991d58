import { clamp, indices, sum } from '../../../math/arrays.js';
import type { Panel } from '../figure.js';
import { splitSubscripts } from '../figures/finding-names.js';
import { type Box, type Point, pointsInside } from './clipping.js';
import { type Anchor, type Shape, type Span, stroked, textAt } from './drawing.js';
import { boxOf, distinct, type Frame, LEFT, pointsInFrame, round } from './shapes.js';

/** Draws findings, and finds a clear place for each one's name. */

const FONT = 12;
const SUBSCRIPT = { size: 9, rise: -3 };
const DIAMOND = 7;
/** Names keep this far from the frame, clear of its ticks. */
const INSET = 7;
/** Places for a name are tried this far apart. */
const STEP = 9;
/** To stray this many pixels from its mark costs a name as much as to cover one point. */
const STRAY = 8;
/** A name further than this from its mark is joined to it by a line. */
const NEAR = 16;
/** A mark with another this near is in a crowd, where only a line shows whose name is whose. */
const CROWD = 60;
/** The cost of a place that is nearer to another finding than to its own. */
const MISLEADING = 4;
/** The cost of a place whose line to its mark runs through a name or a diamond. */
const CROSSING = 30;

const overlap = (a: Box, b: Box): boolean => a.every(([low, high], axis) => low < b[axis][1] && b[axis][0] < high);
const nearestIn = ([across, down]: Box, [x, y]: Point): Point => [clamp(x, ...across), clamp(y, ...down)];
const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
const distanceTo = (box: Box, point: Point): number => distance(nearestIn(box, point), point);

/** An upper estimate for DejaVu Sans, as a share of the font's size. */
function letterWidth(letter: string): number {
  if (/[mwMW%@]/.test(letter)) return 1;
  if (/[A-Zω−]/.test(letter)) return 0.84;
  return /[ fijlrt.,/()]/.test(letter) ? 0.42 : 0.66;
}

function grown([across, down]: Box, by: number): Box {
  return [
    [across[0] - by, across[1] + by],
    [down[0] - by, down[1] + by],
  ];
}

function boxAt([x, y]: Point, width = 0, height = 0): Box {
  return [
    [x, x + width],
    [y, y + height],
  ];
}

/** Dots along a line, which stand for it where boxes are compared. */
function lineBoxes(from: Point, to: Point): Box[] {
  const steps = Math.ceil(distance(from, to) / STEP);
  return indices(steps).map((i) =>
    boxAt([from[0] + ((to[0] - from[0]) * i) / steps, from[1] + ((to[1] - from[1]) * i) / steps]),
  );
}

/** What a name should keep clear of. */
interface Surroundings {
  data: readonly Point[];
  /** Diamonds and other names, which it may never cover. */
  taken: readonly Box[];
  /** The marks that have other names. */
  rivals: readonly Point[];
}

/** The free room in the frame that is nearest to `point` and over the fewest data. Undefined if the frame is full. */
function roomFor(frame: Frame, point: Point, width: number, { data, taken, rivals }: Surroundings): Box | undefined {
  const height = FONT + 4;
  const least = rivals.some((rival) => distance(rival, point) < CROWD) ? NEAR : 0;
  const starts = (from: number, span: number): number[] =>
    indices(Math.max(0, Math.floor((span - 2 * INSET) / STEP) + 1)).map((i) => from + INSET + i * STEP);
  const rooms = starts(LEFT, frame.width - width)
    .flatMap((x) => starts(frame.top, frame.height - height).map((y) => boxAt([x, y], width, height)))
    .filter((room) => !taken.some((other) => overlap(room, other)))
    .map((room) => ({ room, away: distanceTo(room, point) }))
    .filter(({ away }) => away > least)
    .sort((a, b) => a.away - b.away);
  let best: { room?: Box; cost: number } = { cost: Infinity };
  for (const { room, away } of rooms) {
    if (away / STRAY >= best.cost) break;
    const misleads = rivals.some((rival) => distanceTo(room, rival) < away);
    // The line to a far name must not run through another.
    const line = lineBoxes(point, nearestIn(room, point));
    const crosses = line.some((dot) => taken.some((other) => distanceTo(other, point) > 0 && overlap(dot, other)));
    // Its first dots are within the mark, on the mark's own curve.
    const onData = line.slice(2).filter((dot) => pointsInside(data, grown(dot, STEP / 2)).length > 0).length;
    const cost =
      (crosses ? CROSSING : 0) +
      away / STRAY +
      onData +
      3 * pointsInside(data, grown(room, 4)).length +
      (misleads ? MISLEADING : 0);
    if (cost < best.cost) best = { room, cost };
  }
  return best.room;
}

function sideFacing([[left, right]]: Box, [x]: Point): Anchor {
  if (x >= right) return 'end';
  return x <= left ? 'start' : 'middle';
}

function leader(room: Box, point: Point, colour: string): Shape {
  const end = nearestIn(room, point);
  const share = DIAMOND / distance(point, end);
  const start = point.map((at, axis) => at + share * (end[axis] - at));
  return stroked(`M${start.map(round).join(' ')}L${end.map(round).join(' ')}`, colour, 0.6);
}

/** A name that several datasets share is written once. */
export function findingShapes(frame: Frame, { marks = [], series }: Panel): Shape[] {
  if (marks.length === 0) return [];
  const data = distinct(series.flatMap(({ x, y }) => pointsInside(pointsInFrame(frame, x, y), boxOf(frame))));
  const shown = marks.flatMap((mark) => {
    const [[across, down]] = pointsInFrame(frame, [mark.x ?? Number.NaN], [mark.y ?? Number.NaN]);
    const point: Point = [
      round(mark.x === undefined ? LEFT + 2 * INSET : across),
      round(mark.y === undefined ? frame.top + 2 * INSET : down),
    ];
    return pointsInside([point], boxOf(frame)).map(() => ({ ...mark, point }));
  });
  const taken = shown.map(({ point }) => grown(boxAt(point), DIAMOND + 1));
  // A name keeps off an upright line as it does off the data.
  for (const { point } of shown.filter(({ y }) => y === undefined))
    data.push(...indices(Math.floor(frame.height / STEP)).map((i): Point => [point[0], frame.top + i * STEP]));
  const symbols = shown.map(({ x, y, point, colour }) => {
    if (x === undefined) return stroked(`M${LEFT} ${point[1]}h${frame.width}`, colour, 1, [3, 3]);
    if (y === undefined) return stroked(`M${point[0]} ${frame.top}v${frame.height}`, colour, 1, [3, 3]);
    return stroked(`M${point[0]} ${round(point[1] - DIAMOND)}l7 7l-7 7l-7 -7Z`, colour, 1.6);
  });
  const named = shown.filter(({ label }, i) => label && shown.findIndex((other) => other.label === label) === i);
  // A mark near a corner has the fewest places for its name, so it chooses first.
  const centre: Point = [LEFT + frame.width / 2, frame.top + frame.height / 2];
  named.sort((a, b) => distance(b.point, centre) - distance(a.point, centre));
  const names = named.flatMap(({ label, point, colour }): Shape[] => {
    const spans = splitSubscripts(label).map((text, i): Span => (i % 2 ? { text, ...SUBSCRIPT } : { text }));
    const usual = sum(spans.map(({ text, size = FONT }) => size * sum([...text].map(letterWidth))));
    const scale = Math.min(1, (frame.width - 3 * INSET) / usual);
    const rivals = shown.filter((other) => other.label !== label).map((other) => other.point);
    const room = roomFor(frame, point, usual * scale, { data, taken, rivals });
    if (!room) return [];
    taken.push(grown(room, 2), ...lineBoxes(point, nearestIn(room, point)));
    // The width is an estimate, so the text is anchored at the end that faces its mark.
    const [left, right] = room[0];
    const side = sideFacing(room, point);
    const at = { start: left, middle: (left + right) / 2, end: right }[side];
    const text = textAt(spans, [round(at), round(room[1][0] + FONT)], round(FONT * scale), side);
    const away = distanceTo(room, point);
    const isUnclear = away > NEAR || rivals.some((rival) => distanceTo(room, rival) < away + DIAMOND);
    return isUnclear ? [leader(room, point, colour), text] : [text];
  });
  return [...symbols, ...names];
}

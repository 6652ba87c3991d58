import { RheoError } from '../../../base/errors.js';
import { sum } from '../../../math/arrays.js';
import type { Figure, Panel, Size } from '../figure.js';
import { axisText, yAxisNames } from './axis-names.js';
import { cornerExtent, cornerShapes } from './corner-layout.js';
import { type Drawing, moved, rectangle, type Shape, stroked, textAt, UNITS_PER_MM } from './drawing.js';
import { legendOf, shortened } from './legend.js';
import { findingShapes } from './marks.js';
import { xScale, yScale } from './scales.js';
import { FRAME_COLOUR, type Frame, fontFor, LEFT, round, seriesShapes, tickLabel, yTickLabels } from './shapes.js';

/** Places a figure's panels, axes and legend, and gives the shapes to draw. */

const PLOT_WIDTH = 500;
const TOP = 40;
const BOTTOM = 58;
const GAP = 10;
const MARGIN = 16;
const FONT = 13;
/** A lower panel has no room for two ticks. */
const LEAST_PANEL = 30;
/** This has room for three. */
const ROOMY_PANEL = 48;

/** The least distance between labelled ticks: along a linear x, a log x, a y axis, and that of a low panel. */
const TICK_SPACING = { across: 62.5, decades: 50, up: 34, low: 20.4 };
/** Room for this many steps gives even the lowest panel a number. */
const FEWEST_Y_STEPS = 2.9;

function axesShapes({ top, width, height, x, y }: Frame, panel: Panel, isLast: boolean): Shape[] {
  const right = LEFT + width;
  const bottom = top + height;
  const across = x.ticks.map((tick) => ({
    tick,
    at: round(LEFT + width * x.place(tick.value)),
    size: tick.text ? 6 : 3,
  }));
  const upwards = y.ticks.map((tick) => ({
    tick,
    at: round(bottom - height * y.place(tick.value)),
    size: tick.text ? 6 : 3,
  }));
  const marks = [
    ...across.map(({ at, size }) => `M${at} ${bottom}v${-size}M${at} ${top}v${size}`),
    ...upwards.map(({ at, size }) => `M${LEFT} ${at}h${size}M${right} ${at}h${-size}`),
  ];
  return [
    stroked(rectangle([LEFT, top], width, height) + marks.join(''), FRAME_COLOUR),
    ...(panel.residual ? [stroked(`M${LEFT} ${top + height / 2}H${right}`, '#888888', 0.8)] : []),
    ...yTickLabels(
      upwards.map(({ tick, at }) => ({ tick, baseline: at + 4.5 })),
      FONT,
    ),
    ...(isLast ? across.flatMap(({ tick, at }) => tickLabel(tick, [at, bottom + 21], FONT, 'middle')) : []),
  ];
}

interface Layout {
  width: number;
  height: number;
  top: number;
  plotWidth: number;
  /** Of the panels. */
  heights: number[];
  legend: Drawing;
  legendAt: [number, number];
}

function usualHeights({ panels }: Figure): number[] {
  const main = panels.filter(({ residual }) => !residual).length > 1 ? 220 : 330;
  return panels.map(({ residual, low }) => {
    if (residual) return 100;
    return low ? 130 : main;
  });
}

/** The legend stands beside the frame, where it cannot cover data. */
function freeLayout(figure: Figure): Layout {
  const heights = usualHeights(figure);
  const legend = legendOf(figure);
  const left = LEFT + PLOT_WIDTH + 14;
  const height = TOP + Math.max(sum(heights) + GAP * (heights.length - 1) + BOTTOM, legend.height + GAP);
  const width = Math.ceil(left + legend.width + GAP);
  return { width, height, top: TOP, plotWidth: PLOT_WIDTH, heights, legend, legendAt: [left, TOP] };
}

/** The panels shrink in proportion, but a low one keeps its three numbers apart for as long as the others can spare it. */
function sharedHeights(usual: readonly number[], room: number): number[] {
  const least = Math.min(ROOMY_PANEL, room / usual.length);
  const tall = usual.filter((one) => (one * room) / sum(usual) >= least);
  const left = room - least * (usual.length - tall.length);
  return usual.map((one) => Math.floor(tall.includes(one) ? (one * left) / sum(tall) : least));
}

/** A journal's column has no room beside the frame, so the legend goes below. */
function sizedLayout(figure: Figure, size: Size): Layout {
  const width = round(size.width * UNITS_PER_MM);
  const height = round(size.height * UNITS_PER_MM);
  const top = figure.title ? TOP : MARGIN;
  const legend = legendOf(figure, width - 2 * MARGIN);
  const usual = usualHeights(figure);
  const room = height - top - BOTTOM - legend.height - GAP * (usual.length - 1);
  const heights = sharedHeights(usual, room);
  if (heights.some((one) => one < LEAST_PANEL) || legend.width > width)
    throw new RheoError(
      'bad_option',
      `${size.width} × ${size.height} mm is too small for this plot and its legend. Enlarge it, or set --figure legend=none or residuals=no.`,
    );
  const legendAt: Layout['legendAt'] = [round((width - legend.width) / 2), height - legend.height - 4];
  return { width, height, top, plotWidth: width - LEFT - MARGIN, heights, legend, legendAt };
}

function layoutOf(figure: Figure): Layout {
  if (figure.size) return sizedLayout(figure, figure.size);
  return { ...freeLayout(figure), ...(figure.cells && cornerExtent(figure.cells)) };
}

function figureShapes(figure: Figure, layout: Layout): Shape[] {
  if (figure.cells) return [cornerShapes(figure.title, figure.cells, layout)];
  const { plotWidth: width, heights, legend, legendAt } = layout;
  const x = xScale(figure, Math.max(3, width / (figure.x.log ? TICK_SPACING.decades : TICK_SPACING.across)));
  const names = yAxisNames(
    figure.panels,
    heights.map((height) => height + GAP),
  );
  let { top } = layout;
  const panels = figure.panels.flatMap((panel, p): Shape[] => {
    const height = heights[p];
    const spacing = panel.residual || panel.low ? TICK_SPACING.low : TICK_SPACING.up;
    const frame = { top, width, height, x, y: yScale(panel, Math.max(FEWEST_Y_STEPS, height / spacing)) };
    top += height + GAP;
    const shapes = [...seriesShapes(frame, panel), ...findingShapes(frame, panel)];
    const outline = rectangle([LEFT, frame.top], width, height);
    const axes = axesShapes(frame, panel, p === figure.panels.length - 1);
    return [{ kind: 'clipped', shapes, outline }, ...axes, ...names[p](frame.top + height / 2)];
  });
  const room = layout.width - LEFT;
  const title = shortened(figure.title, Math.floor(room / 5));
  return [
    ...panels,
    textAt(title, [LEFT, 26], fontFor(title, room - MARGIN, 13)),
    textAt(axisText(figure.x.label), [LEFT + width / 2, top + 35], fontFor(figure.x.label, width, 14), 'middle'),
    moved(legendAt, legend.shapes),
  ];
}

/** Figures one below the other, on white. */
export function drawFigures(figures: readonly Figure[]): Drawing {
  const layouts = figures.map(layoutOf);
  const heights = layouts.map(({ height }) => height);
  const width = Math.max(LEFT, ...layouts.map((layout) => layout.width));
  const height = Math.max(1, sum(heights));
  const parts = figures.map((figure, f) => moved([0, sum(heights.slice(0, f))], figureShapes(figure, layouts[f])));
  return {
    width,
    height,
    shapes: [{ kind: 'path', data: rectangle([0, 0], width, height), fill: '#ffffff' }, ...parts],
  };
}

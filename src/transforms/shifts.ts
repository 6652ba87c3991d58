import { refuseOption, type Warning } from '../base/errors.js';
import { formatNumber, listOf } from '../base/text.js';
import { indices, interpolate, pick } from '../math/arrays.js';
import { interpolateCubic } from '../math/polynomial.js';
import { arrheniusShift, fitArrhenius, fitWlf, wlfShift } from './shift-laws.js';
import { judge, type LogCurve, type Match, match } from './superposition.js';
import type { Change } from './transform.js';

/** The shift factors of a set of isotherms, and what can be said of them. */

export type ShiftOptions = {
  reference?: number;
  vertical: boolean;
  shifts?: string;
  c1?: number;
  c2?: number;
  ea?: number;
};

export interface Shift {
  temperature: number;
  log_aT: number;
  log_bT?: number;
}

/** A reference this close to a measured temperature means that one: thermostats read 24.98 for 25. */
const NEAR = 0.5;

/** log aT as the user prescribes it, if they do. */
function givenShifts(
  temperatures: Float64Array,
  { reference, shifts, c1, c2, ea }: ShiftOptions,
): Float64Array | undefined {
  if ([shifts, c1 ?? c2, ea].filter((value) => value !== undefined).length > 1)
    refuseOption('give only one of shifts=, c1= with c2=, and ea=.');
  if (shifts !== undefined) {
    const values = Float64Array.from(shifts.trim().split(/\s*[/;:\s]\s*/), (text) =>
      text === '' ? Number.NaN : Number(text),
    );
    if (values.length === temperatures.length && values.every(Number.isFinite)) return values;
    refuseOption(
      `shifts= needs ${temperatures.length} values of log aT by rising temperature, as in shifts=1.2/0/-0.9.`,
    );
  }
  if ((c1 ?? c2 ?? ea) === undefined) return undefined;
  if (reference === undefined) refuseOption('these constants hold at one temperature. Add reference=, in °C.');
  if (ea !== undefined) return temperatures.map((t) => arrheniusShift(ea, reference, t));
  if (c1 === undefined || c2 === undefined) refuseOption('the WLF law needs both c1= and c2=.');
  if (temperatures[0] <= reference - c2)
    refuseOption(
      `the WLF law ends at reference − c2 = ${reference - c2} °C, and the data reach ${temperatures[0]} °C. Check the constants.`,
    );
  return temperatures.map((t) => wlfShift(c1, c2, reference, t));
}

/** The reference, and whether a curve was measured there. */
function referenceOf(
  temperatures: Float64Array,
  asked: number | undefined,
  given: Float64Array | undefined,
): { reference: number; measured: boolean } {
  const wanted = asked ?? (given ? temperatures[given.indexOf(0)] : temperatures[(temperatures.length - 1) >> 1]);
  if (wanted === undefined)
    refuseOption('none of the shifts is 0. Add reference=, the temperature in °C that they lead to.');
  const nearest = temperatures.reduce((a, b) => (Math.abs(b - wanted) < Math.abs(a - wanted) ? b : a));
  if (given) return { reference: wanted, measured: true };
  if (Math.abs(nearest - wanted) <= NEAR) return { reference: nearest, measured: true };
  if (wanted > temperatures[0] && wanted < temperatures[temperatures.length - 1])
    return { reference: wanted, measured: false };
  return refuseOption(
    `reference=${wanted} lies outside the measured ${formatNumber(temperatures[0])} to ${formatNumber(temperatures.at(-1))} °C. Choose one within, or give c1= and c2=.`,
  );
}

const fails = ({ misfit, noise }: Match): boolean => misfit > Math.max(0.05, 2 * noise);
const isVague = (one: Match): boolean => !fails(one) && one.error > 0.05 * Math.LN10;

function matchWarnings(matches: readonly Match[], temperatures: Float64Array, fitted: boolean): Warning[] {
  const pairs = (test: (one: Match, i: number) => boolean): string =>
    listOf(
      matches.flatMap((one, i) =>
        test(one, i) ? [`${formatNumber(temperatures[i])}/${formatNumber(temperatures[i + 1])} °C`] : [],
      ),
      4,
    );
  const apart = pairs(({ overlap }) => overlap === 0);

  const failing = pairs(fails);
  const vague = pairs(isVague);
  const warnings = [
    apart && {
      code: 'no_overlap',
      message: `the curves at ${apart} do not overlap${fitted ? ', so their shift is extrapolated from their slopes' : ''}. Measure at a temperature between them.`,
    },
    failing && {
      code: 'superposition_failed',
      message: `the curves at ${failing} differ in shape by more than 5% and more than their noise. The material may not obey superposition there; look at --plot.`,
    },
    vague && {
      code: 'shift_uncertain',
      message: `the curves at ${vague} are too flat to fix their shift within 0.05 decades, so the laws are fitted without the shifts beyond them. Leave them out, or give c1= and c2=.`,
    },
  ];
  return warnings.filter((warning) => warning !== '');
}

function lawsOf(
  temperatures: Float64Array,
  logs: Float64Array,
  reference: number,
  { c1, c2 }: ShiftOptions,
): Required<Pick<Change, 'metadata' | 'notes'>> {
  const wlf =
    c1 !== undefined && c2 !== undefined
      ? { reference, c1, c2, c1_stderr: null, c2_stderr: null, rmse: 0 }
      : fitWlf(temperatures, logs, reference);
  const arrhenius = fitArrhenius(temperatures, logs, reference);
  const within = (value: number, error: number | null): string =>
    formatNumber(value) + (error === null ? '' : ` ± ${formatNumber(error, 2)}`);
  const off = (rmse: number): string => `off by ${formatNumber(Number(rmse.toFixed(4)), 2)} decades rms`;
  return {
    metadata: { wlf: wlf ?? null, arrhenius: arrhenius ?? null },
    notes: [
      wlf
        ? `WLF: C1 = ${within(wlf.c1, wlf.c1_stderr)}, C2 = ${within(wlf.c2, wlf.c2_stderr)} K, ${off(wlf.rmse)}.`
        : 'WLF: these shifts do not determine C1 and C2.',
      ...(arrhenius
        ? [
            `Arrhenius: Ea = ${within(arrhenius.activation_energy / 1e3, arrhenius.stderr && arrhenius.stderr / 1e3)} kJ/mol, ${off(arrhenius.rmse)}.`,
          ]
        : []),
    ],
  };
}

/** `sign` is 1 where x is a frequency, which aT multiplies, and −1 where it is a time. */
export function shiftsOf(
  curves: readonly LogCurve[],
  temperatures: Float64Array,
  sign: number,
  options: ShiftOptions,
): { shifts: Shift[]; reference: number } & Omit<Change, 'columns'> {
  const given = givenShifts(temperatures, options);
  const { reference, measured } = referenceOf(temperatures, options.reference, given);
  const matches = curves
    .slice(1)
    .map((curve, i) =>
      given
        ? judge(curves[i], curve, sign * (given[i + 1] - given[i]) * Math.LN10, options.vertical)
        : match(curves[i], curve, options.vertical),
    );
  const chained = (step: (one: Match) => number): Float64Array => {
    const totals = temperatures.map((_, i) =>
      matches.slice(0, i).reduce((total, one) => total + step(one) / Math.LN10, 0),
    );
    const smooth = !measured && new Set(temperatures.map(Math.round)).size === temperatures.length;
    const origin = (smooth ? interpolateCubic : interpolate)(temperatures, totals, reference);
    return totals.map((total) => (Math.abs(total - origin) < 1e-12 ? 0 : total - origin));
  };
  const [logs, lifts] = [given ?? chained(({ shift }) => sign * shift), chained(({ lift }) => lift)];
  const overlaps = matches.map(({ overlap, misfit }, i) => ({
    temperatures: [temperatures[i], temperatures[i + 1]],
    decades: overlap / Math.LN10,
    error: overlap > 0 ? 100 * misfit : null,
  }));
  const errors = overlaps.flatMap(({ error }) => error ?? []);
  const home = temperatures.findIndex((t) => t >= reference);
  const firm = indices(curves.length).filter((i) => !matches.slice(Math.min(i, home), Math.max(i, home)).some(isVague));
  const laws = lawsOf(pick(temperatures, firm), pick(logs, firm), reference, options);
  const between = {
    code: 'reference_interpolated',
    message: `no curve was measured at ${reference} °C, so its shift is interpolated between the neighbours.`,
  };
  const quality =
    errors.length > 0
      ? `; neighbours agree within ${formatNumber(Math.max(...errors), 2)}% rms where they overlap`
      : '';
  return {
    reference,
    shifts: Array.from(temperatures, (temperature, i) => ({
      temperature,
      log_aT: logs[i] + 0,
      ...(options.vertical && { log_bT: lifts[i] }),
    })),
    metadata: { overlaps, ...laws.metadata },
    warnings: [...(measured ? [] : [between]), ...matchWarnings(matches, temperatures, !given)],
    notes: [`${curves.length} curves shifted to ${formatNumber(reference)} °C${quality}.`, ...laws.notes],
  };
}

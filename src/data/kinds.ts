/** The x column of each kind of test, and the columns that are measured against it. */
export const KINDS = {
  oscillation: { x: 'omega', y: ['storage', 'loss'] },
  relaxation: { x: 'time', y: ['modulus'] },
  creep: { x: 'time', y: ['compliance'] },
  flow: { x: 'shear_rate', y: ['stress'] },
  xy: { x: 'x', y: ['y'] },
  amplitude: { x: 'strain', y: ['storage', 'loss'] },
  waveform: { x: 'time', y: ['strain', 'stress'] },
  other: { x: 'time', y: [] },
} as const satisfies Record<string, { x: string; y: readonly string[] }>;

export type Kind = keyof typeof KINDS;

export const KIND_NAMES = Object.keys(KINDS) as Kind[];
export const VISCOELASTIC_KINDS = ['oscillation', 'relaxation', 'creep'] as const;
export const FITTED_KINDS = [...VISCOELASTIC_KINDS, 'flow', 'xy'] as const;

export type FittedKind = (typeof FITTED_KINDS)[number];

export function isFitted(kind: Kind): kind is FittedKind {
  return FITTED_KINDS.includes(kind as FittedKind);
}

import type { QuantityName } from '../../data/quantities.js';

/** Columns that organise the rows, and hold no measurement. */
type Role = 'point' | 'group' | 'step' | 'status';

export interface Meaning {
  name: QuantityName | Role;
  /** When a table has several columns for one quantity, the lowest rank wins. */
  rank: number;
  tensile?: boolean;
  /** A plain "frequency", which may be in Hz or in rad/s. */
  cyclic?: boolean;
  /** Without a unit that suits it, the heading is some other quantity: a torque in %, or a displacement in mm. */
  needsUnit?: boolean;
  /** The unit that the heading itself implies, as "RPM" does. */
  implied?: string;
}

type Entry = [name: Meaning['name'], headings: string, traits?: Partial<Meaning>];

/** The rank of a column that the user chose with --columns. It wins over any other. */
export const CHOSEN_RANK = -1;
export const USUAL_RANK = 1;
/** The rank of a heading that could stand in many tests, such as a plain "Modulus". */
export const FALLBACK_RANK = 2;
/** The rank of a known name with an unknown unit, such as "Stress (step)". It loses to any other. */
export const UNKNOWN_UNIT_RANK = 9;

const PREFERRED = { rank: 0 };
const FALLBACK = { rank: FALLBACK_RANK };
const TENSILE = { tensile: true };
const BY_UNIT = { needsUnit: true };

/**
 * Headings, separated by commas. Case, accents, spaces and brackets do not matter. Where one heading has two
 * meanings, such as t, tau or GP, its unit decides, and without a unit the first one here holds.
 */
export const VOCABULARY: Entry[] = [
  ['omega', 'omega, ω, w, angular frequency, angular freq, ang frequency, ang freq, Kreisfrequenz, Winkelfrequenz'],
  ['omega', 'pulsation, fréquence angulaire, 角周波数, 角振動数, omega aT, aT omega, reduced angular frequency'],
  [
    'omega',
    'frequency, freq, f, ν, Frequenz, fréquence, 周波数, oscillation frequency, reduced frequency',
    { ...FALLBACK, cyclic: true },
  ],
  [
    'time',
    'step time, interval time, t_seg, time (action), action time, Abschnittszeit, creep time, temps intervalle',
    PREFERRED,
  ],
  ['time', 'decay time, zone time, インターバル時間', PREFERRED],
  ['time', 'time, t, Zeit, temps, 時間, elapsed time, test time'],
  ['time', 'time (sample), time (sequence), run time, total time, global time', FALLBACK],
  [
    'storage',
    "storage modulus, storage, G', G1, Gp, G prime, G_stor, G storage, elastic modulus, shear storage modulus",
  ],
  ['storage', 'shear modulus (elastic component), Speichermodul, module de stockage, module de conservation'],
  ['storage', 'module élastique, 貯蔵弾性率, storage shear modulus'],
  ['storage', "E', E1, Ep, E prime, E_stor, E storage, tensile storage modulus", TENSILE],
  ['loss', "loss modulus, loss, G'', G2, Gpp, G double prime, Gdp, G_loss, viscous modulus, shear loss modulus"],
  [
    'loss',
    'shear modulus (viscous component), Verlustmodul, module de perte, module visqueux, 損失弾性率, loss shear modulus',
  ],
  ['loss', "E'', E2, Epp, E double prime, E_loss, tensile loss modulus", TENSILE],
  [
    'magnitude',
    'complex modulus, magnitude, G*, G star, G_comp, complex shear modulus, shear modulus (complex component)',
  ],
  ['magnitude', 'komplexer Modul, komplexer Schubmodul, Betrag Schubmodul, module complexe, 複素弾性率'],
  ['magnitude', 'E*, E star, E_comp', TENSILE],
  [
    'modulus',
    'relaxation modulus, G(t), G_relax, shear relaxation modulus, Relaxationsmodul, module de relaxation, 緩和弾性率',
  ],
  ['modulus', 'modulus, G, shear modulus, Modul, Schubmodul, module', FALLBACK],
  ['modulus', 'E(t), E_relax, tensile relaxation modulus', TENSILE],
  ['modulus', "E, tensile modulus, Young's modulus, Young modulus, E-Modul", { ...TENSILE, ...FALLBACK }],
  [
    'compliance',
    'creep compliance, J(t), shear creep compliance, Kriechnachgiebigkeit, complaisance de fluage, クリープコンプライアンス',
  ],
  [
    'compliance',
    'compliance, J, shear compliance, Nachgiebigkeit, Komplianz, complaisance, コンプライアンス',
    FALLBACK,
  ],
  ['compliance', 'D(t), tensile compliance, tensile creep compliance', TENSILE],
  [
    'shear_rate',
    'shear rate, γ̇, gamma dot, gdot, GP, Scherrate, Schergeschwindigkeit, Schergefälle, せん断速度, ずり速度, 剪断速度',
  ],
  ['shear_rate', 'gradient de cisaillement, vitesse de cisaillement, taux de cisaillement, gradient de vitesse'],
  ['shear_rate', 'rate, strain rate, gradient', FALLBACK],
  ['stress', 'oscillation stress, osc stress, stress amplitude, complex shear stress', PREFERRED],
  [
    'stress',
    'shear stress, stress, tau, τ, σ, sxy, sigma_xy, Schubspannung, Scherspannung, Spannung, contrainte de cisaillement',
  ],
  ['stress', 'shear str, tau(t), stress(t)', BY_UNIT],
  ['stress', 'contrainte, せん断応力, ずり応力, 剪断応力, 応力'],
  [
    'strain',
    'oscillation strain, osc strain, strain amplitude, complex shear strain, strain dyn, gamma_0, γ0',
    PREFERRED,
  ],
  ['strain', 'shear strain, strain, gamma, γ, Ga, Scherdeformation, Deformation, déformation de cisaillement'],
  ['strain', 'ひずみ, せん断ひずみ, 歪み, 歪, せん断歪み, せん断歪'],
  // A step's own strain starts from zero, where the plain one runs on from the step before.
  ['strain', 'strain (step), step strain', { rank: 0.5 }],
  ['strain', 'tensile strain, axial strain, compressive strain, ε, epsilon, Dehnung', TENSILE],
  ['stress', 'tensile stress, axial stress, compressive stress, Zugspannung', { ...TENSILE, ...FALLBACK }],
  ['shear_rate', 'gamma, γ', FALLBACK],
  [
    'viscosity',
    'viscosity, η, eta, shear viscosity, apparent viscosity, visc, Viskosität, Scherviskosität, viscosité, 粘度, せん断粘度',
  ],
  [
    'complex_viscosity',
    'complex viscosity, η*, eta*, eta star, shear viscosity (complex component), komplexe Viskosität',
  ],
  ['complex_viscosity', 'viscosité complexe, 複素粘度, Betrag der komplexen Viskosität, Betrag Viskosität'],
  ['viscosity', 'instantaneous viscosity, steady state viscosity', { ...BY_UNIT, ...FALLBACK }],
  // An η that has lost its Symbol font.
  ['complex_viscosity', 'n*', BY_UNIT],
  ['dynamic_viscosity', "n'", BY_UNIT],
  ['elastic_viscosity', "n''", BY_UNIT],
  ['dynamic_viscosity', "dynamic viscosity, η', eta', dynamische Viskosität, viscosité dynamique"],
  ['elastic_viscosity', "elastic viscosity, η'', eta'', out of phase component of η*"],
  ['phase', 'phase angle, phase, δ, delta, Da, phase shift angle, loss angle, Phasenverschiebungswinkel, Phasenwinkel'],
  ['phase', 'Verlustwinkel, angle de phase, angle de perte, déphasage, 位相角, 位相差角'],
  ['raw_phase', 'raw phase, raw phase angle, δ-R', BY_UNIT],
  ['tan_delta', 'tan δ, tan delta, tan d, loss factor, damping factor, loss tangent, Verlustfaktor, facteur de perte'],
  ['tan_delta', "facteur d'amortissement, 損失正接, 損失係数"],
  ['storage_compliance', "storage compliance, J'"],
  ['loss_compliance', "loss compliance, J''"],
  ['temperature', 'temperature, temp, T, Ts, sample temperature, Temperatur, 温度'],
  ['n1', 'N1, first normal stress difference, 1st normal stress difference, 1st norm str diff', BY_UNIT],
  ['n1', 'normal stress difference, erste Normalspannungsdifferenz, 第一法線応力差', BY_UNIT],
  ['extension_rate', 'extension rate, extensional rate, extensional strain rate, elongation rate', BY_UNIT],
  ['extension_rate', 'Hencky strain rate, Hencky rate, ε̇, epsilon dot, edot, Dehnrate', BY_UNIT],
  [
    'growth',
    'stress growth coefficient, shear stress growth coefficient, growth, η+, eta+, transient viscosity',
    BY_UNIT,
  ],
  [
    'growth',
    'tensile stress growth coefficient, extensional stress growth coefficient, ηE+, etaE+, ηE, etaE',
    { ...BY_UNIT, ...TENSILE },
  ],
  [
    'growth',
    'extensional viscosity, elongational viscosity, elongation viscosity, Dehnviskosität',
    { ...BY_UNIT, ...TENSILE },
  ],
  ['torque', 'oscillation torque, osc torque, torque amplitude', { ...BY_UNIT, ...PREFERRED }],
  ['torque', 'torque, M, Md, moment, Drehmoment, couple, トルク', BY_UNIT],
  ['angle', 'oscillation displacement, osc displacement, displacement amplitude', { ...BY_UNIT, ...PREFERRED }],
  ['angle', 'deflection angle, deflection, displacement, angular displacement, angle, Auslenkwinkel', BY_UNIT],
  ['angle', 'angle de déflexion, 偏向角', BY_UNIT],
  [
    'speed',
    'angular velocity, velocity, speed, rotational speed, rotation speed, rotor speed, spindle speed, n',
    BY_UNIT,
  ],
  ['speed', 'Drehzahl, Winkelgeschwindigkeit, vitesse, vitesse de rotation, 回転速度, 回転数', BY_UNIT],
  ['speed', 'rpm', { ...BY_UNIT, implied: 'rpm' }],
  [
    'dial',
    'dial reading, dial readings, dial, dial deflection, Fann reading, viscometer reading',
    { ...BY_UNIT, implied: '°' },
  ],
  [
    'force',
    'force, load, F, standard force, static force, tensile force, compressive force, compressive load',
    BY_UNIT,
  ],
  ['force', 'load on sample, Kraft, Standardkraft, fuerza, força, forza, сила, 力, 载荷, 荷重, 試験力', BY_UNIT],
  [
    'displacement',
    'indentation, indentation depth, depth, penetration, displacement into surface',
    { ...BY_UNIT, ...PREFERRED },
  ],
  [
    'displacement',
    'displacement, disp, extension, elongation, deformation, deflection, travel, standard travel, stroke',
    BY_UNIT,
  ],
  ['displacement', 'tensile extension, compressive extension, tensile displacement, compressive displacement', BY_UNIT],
  ['displacement', 'Weg, Standardweg, déplacement, desplazamiento, deslocamento, перемещение, 位移, 変位', BY_UNIT],
  ['displacement', 'crosshead, distance', { ...BY_UNIT, ...FALLBACK }],
  // JPK's names.
  ['force', 'vDeflection', BY_UNIT],
  ['displacement', 'tip travel', BY_UNIT],
  ['time', 'series time', PREFERRED],
  ['magnitude', 'dynamic shear modulus, G_abs'],
  // The name that tests of asphalt in compression give to |E*|.
  ['magnitude', 'dynamic modulus, E_abs', TENSILE],
  ['time', 'average time', FALLBACK],
  ['shear_rate', 'S. rate, avg shear rate, average shear rate', FALLBACK],
  ['stress', 'S. stress', FALLBACK],
  ['temperature', 'sample temp, average temperature, avg temp, avg sample temp', FALLBACK],
  // Shortened to fit a column.
  ['storage', 'stor mod, storage mod, stor modulus, elastic mod, elas mod'],
  ['loss', 'loss mod, viscous mod, visc mod'],
  ['magnitude', 'complex mod, compl mod, cplx mod, G_dyn'],
  ['magnitude', 'E_dyn, dyn mod, dyn modulus, dynamic mod', TENSILE],
  ['modulus', 'relax mod, relax modulus, relaxation mod'],
  ['compliance', 'creep compl, creep comp'],
  ['complex_viscosity', 'complex visc, compl visc, cplx visc'],
  ['viscosity', 'app visc, apparent visc, app viscosity, shear visc', FALLBACK],
  ['phase', 'phase ang'],
  // Spanish, Portuguese, Italian, Russian and Chinese.
  ['omega', 'frecuencia angular, frequência angular, frequenza angolare, угловая частота, 角频率'],
  ['omega', 'frecuencia, frequência, frequenza, частота, 频率', { ...FALLBACK, cyclic: true }],
  ['time', 'tiempo, tempo, время, 时间'],
  ['storage', 'módulo de almacenamiento, módulo de armazenamento, модуль накопления, 储能模量'],
  ['loss', 'módulo de pérdida, módulo de perda, модуль потерь, 损耗模量'],
  ['shear_rate', 'velocidad de corte, velocidad de cizalla, taxa de cisalhamento, velocità di taglio'],
  ['shear_rate', 'скорость сдвига, 剪切速率'],
  ['stress', 'esfuerzo cortante, esfuerzo de corte, tensão de cisalhamento, sforzo di taglio'],
  ['stress', 'напряжение сдвига, 剪切应力'],
  ['strain', 'deformación, deformação, deformazione, деформация, 应变, 剪切应变'],
  ['viscosity', 'viscosidad, viscosidade, viscosità, вязкость, 黏度'],
  ['temperature', 'temperatura, температура, температура образца'],
  ['sigma', 'sigma'],
  ['sigma_storage', 'sigma_storage'],
  ['sigma_loss', 'sigma_loss'],
  ['x', 'x'],
  ['y', 'y'],
  [
    'point',
    'point no, meas pts, point, pt, Nr, no, Punkt Nr, Messpunkt, Messpkt, point n°, n° point, n° de point, pts de mesure, 測定点数, ポイント No',
  ],
  [
    'group',
    'set, sample, sample name, sample id, specimen, series, dataset, run, replicate, test, group, Probe, échantillon, サンプル',
  ],
  ['step', 'action name, test state, step, step name, step no, interval, interval no, segment, Abschnitt, intervalle'],
  ['status', 'status, statut, état, ステータス'],
];

/** Words that make a heading another quantity than the one that it contains, as in "Normal stress" or "x 1000". */
export const QUALIFIERS =
  /\b(normal|yield|err|errors?|std|stdev|sd|sem|dev|deviation|uncertainty|fit|fitted|model|max|min|cmd|raw|log|log10|ln|lg|extensional|elongational|kinematic|relative|reduced|specific|intrinsic|normali[sz]ed|coefficient|constant|ratio|rate|[ck]omplex(?:e[nrs]?)?|plateau|crossover|recoverable|relaxation|bulk|uniformity|drift|vs|versus)\b|(?:^|\s)[x×*/]\s*1[0e]|10\^/i;

/** Words beside a heading that say that the sample was stretched, bent or pressed. */
export const TENSILE_WORDS = /\b(tensile|tension|young|flexural|bending|compressi(ve|on)|(uni)?axial)\b/i;

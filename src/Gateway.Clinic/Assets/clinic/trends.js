// @ts-check
// How assessments have changed, and whether that is more than the noise of measuring.
import { h } from '../shared/dom.js';
import { amount, dayNumber, localDayNumber, mean, shortDate, signed, taskName } from '../shared/format.js';
import { card, chip, empty, note } from '../shared/parts.js';
import { COLOURS, dayAxis, plot } from '../shared/plot.js';
import { MEASURES, estimates, measured } from '../shared/task-panels.js';

/** @typedef {{ label: string, task: string, done: DatedAssessment[] }} Course One task with one arm, over time. */

/**
 * The courses of the period, the longest first. Only completed assessments are comparable.
 * @param {PatientView} view @returns {Course[]}
 */
export function coursesOf(view) {
  /** @type {Map<string, Course>} */
  const courses = new Map();
  for (const dated of view.assessments.filter((one) => isWithin(view, one))) {
    const { task, side, outcome, validRepetitions } = dated.assessment;
    if (outcome !== 'completed' || !validRepetitions) continue;
    const course = courses.get(`${task} ${side}`)
      ?? { label: `${taskName(task, view.tasks?.tasks)}, ${side} arm`, task, done: [] };
    courses.set(`${task} ${side}`, course);
    course.done.push(dated);
  }
  return [...courses.values()].sort((a, b) => b.done.length - a.done.length);
}

/** A small plot for each measure. @param {PatientView} view @param {Course} course */
export function trends(view, course, height = 150) {
  const drawn = MEASURES.flatMap((measure) => {
    const points = course.done.flatMap(({ time, assessment }) => {
      const summary = assessment.measures[measure.key];
      return summary ? [{ day: localDayNumber(time), summary }] : [];
    });
    return points.length
      ? [{ measure, points, noise: noiseOf(view.reliability, course.task, measure.key, points.map((p) => p.summary)) }]
      : [];
  });
  const untested = drawn.filter(({ noise }) => noise && !noise.isRetest);
  return [
    h('div', { class: 'trends' }, drawn.map(({ measure, points, noise }) => trend(view, measure, points, noise, height))),
    note(
      'The grey band is the noise of measuring, around the first assessment of the period. A change inside it may be chance. ',
      untested.length < drawn.filter(({ noise }) => noise).length
        && 'It is the smallest detectable change from test and retest, at 95 %. ',
      untested.length > 0 && 'Without a reliability study it comes from the spread of repetitions alone. That leaves out the '
        + 'difference between good and bad days, so a change beyond it is only possible, not shown.'),
  ];
}

/** Estimates with their error, beside the clinician's own scores. @param {PatientView} view */
export function impairmentCard(view) {
  const estimated = view.assessments.filter((dated) => dated.assessment.impairment && isWithin(view, dated));
  const scores = view.scores.filter((score) => score.date >= view.from);
  if (!estimated.length && !scores.length) {
    return card('Impairment', empty(
      'No Fugl-Meyer score in this period. Enter one under Care plan. Estimates need a model that the clinic has trained.'));
  }

  /** @type {{ day: number, estimate?: ImpairmentEstimate, score?: number }[]} */
  const points = [
    ...estimated.map(({ time, assessment }) => ({ day: localDayNumber(time), estimate: assessment.impairment })),
    ...scores.map(({ date, fuglMeyer }) => ({ day: dayNumber(date) + 0.5, score: fuglMeyer })),
  ].sort((a, b) => a.day - b.day);
  const edge = (/** @type {number} */ sign) =>
    points.map(({ estimate }) => (estimate && !estimate.outOfRange ? estimate.fuglMeyer + sign * estimate.rmsePoints : null));
  const latest = estimated.at(-1);
  return card('Impairment',
    latest ? estimates(latest.assessment) : note('Upper-limb Fugl-Meyer scores, of 66. This gateway has sent no estimate.'),
    plot({
      label: 'Fugl-Meyer scores and estimates over time',
      xs: points.map((point) => point.day),
      series: [
        { look: 'edge', values: edge(1) },
        { look: 'edge', values: edge(-1) },
        { label: 'Estimate', look: 'trend', values: edge(0) },
        { label: 'Out of range', look: 'rings',
          values: points.map(({ estimate }) => (estimate?.outOfRange ? estimate.fuglMeyer : null)) },
        { label: 'Examined', look: 'dots', colour: COLOURS.accent, values: points.map((point) => point.score) },
      ],
      bandLabel: latest && 'Model error',
      x: periodAxis(view),
      y: { tick: (score) => amount(score), range: [0, 68], steps: [22] },
      height: 180,
    }));
}

/**
 * The smallest change that is not noise, at 95 %: from test and retest if there is such a study, or else 1.96·√2 standard
 * errors of an assessment's mean.
 * @param {ReliabilityReport | undefined} reliability @param {string} task @param {string} key @param {MeasureSummary[]} summaries
 */
function noiseOf(reliability, task, key, summaries) {
  const studied = reliability?.measures.find((one) => one.measure === key && one.task === task);
  if (studied) return { size: studied.smallestDetectableChange, isRetest: true };
  const variance = mean(summaries.map(({ sd, count }) => (sd == null ? null : sd ** 2 / count)));
  return variance ? { size: 1.96 * Math.sqrt(2 * variance), isRetest: false } : null;
}

/**
 * @param {PatientView} view @param {import('../shared/task-panels.js').Measure} measure
 * @param {{ day: number, summary: MeasureSummary }[]} points @param {ReturnType<typeof noiseOf>} noise @param {number} height
 */
function trend(view, measure, points, noise, height) {
  const x = periodAxis(view);
  const [first, last] = [points[0].summary.mean, points[points.length - 1].summary.mean];
  const xs = [dayNumber(view.from) - 1, ...points.map((point) => point.day), dayNumber(view.to) + 2];
  /** @type {import('../shared/plot.js').Series[]} */
  const band = noise ? [1, -1].map((sign) => ({ look: 'edge', values: xs.map(() => first + sign * noise.size) })) : [];
  const lastDigit = 10 ** -measure.decimals / (measure.scale ?? 1);
  return h('div', {},
    h('h3', {}, measure.label),
    h('p', { class: 'facts' }, h('strong', {}, measured(measure, last)),
      points.length > 1 && verdict(measure, last - first, noise)),
    plot({
      label: `${measure.label}: ${measured(measure, first)} on ${shortDate(points[0].day)}, lately ${measured(measure, last)}`,
      xs, x, height, hasKey: false,
      series: [...band,
        { label: measure.label, look: 'trend', values: [null, ...points.map((point) => point.summary.mean), null] }],
      y: {
        tick: (value) => measured(measure, value),
        steps: [1, 2, 5, 10, 20, 50, 100, 200, 500, 5000].map((step) => step * lastDigit),
      },
    }));
}

/**
 * @param {import('../shared/task-panels.js').Measure} measure @param {number} change @param {ReturnType<typeof noiseOf>} noise
 */
function verdict(measure, change, noise) {
  const size = signed(change * (measure.scale ?? 1), measure.unit, measure.decimals);
  if (!noise) return chip('plain', `${size}, noise unknown`);
  if (Math.abs(change) <= noise.size) return chip('plain', `${size}, within noise`);
  const isBetter = change * measure.better > 0;
  return chip(isBetter ? 'good' : 'act', `${size}, ${noise.isRetest ? '' : 'possibly '}${isBetter ? 'better' : 'worse'}`);
}

/** @param {PatientView} view */
const periodAxis = (view) => dayAxis(dayNumber(view.from), dayNumber(view.to) + 1);

/** A gateway with a wrong clock can date an assessment anywhere. @param {PatientView} view @param {DatedAssessment} dated */
const isWithin = (view, { time }) => dayNumber(time) >= dayNumber(view.from) && dayNumber(time) < dayNumber(view.to) + 1.5;

// @ts-check
// One patient on one sheet of A4 or Letter.
import { h } from '../shared/dom.js';
import { fullDate, moment, taskName } from '../shared/format.js';
import { card, empty, note, simulatedTag } from '../shared/parts.js';
import { estimates } from '../shared/task-panels.js';
import { armsOf, dailyUse } from '../shared/use-panels.js';
import { attentionChip } from './patients.js';
import { coursesOf, trends } from './trends.js';
import { allDays, caveats, useTiles } from './use-tab.js';

const MOST_REASONS = 4, MOST_SCORES = 3;

/** @param {PatientView} view @param {string} back @returns {import('./main.js').Page} */
export function printPage(view, back) {
  const { patient, attention } = view.row;
  const days = allDays(view);
  const [course] = coursesOf(view);
  const estimated = view.assessments.findLast(({ assessment }) => assessment.impairment);
  const scores = view.scores.slice(-MOST_SCORES).map((score) => `${score.fuglMeyer} on ${fullDate(score.date)}`);
  const tasks = view.plan?.plan.tasks.map(({ task }) => taskName(task, view.tasks?.tasks)) ?? [];
  return {
    title: `${patient.id}: Report`,
    content: [
      h('p', { class: 'actions no-print' },
        h('button', { type: 'button', class: 'primary', onclick: () => print() }, 'Print'),
        h('a', { class: 'button', href: back }, 'Back')),
      h('article', { class: 'sheet stack' },
        h('div', {},
          h('h1', {}, patient.name ?? patient.id),
          h('p', { class: 'facts' },
            patient.simulated && simulatedTag(),
            patient.name && h('span', {}, patient.id),
            h('span', {}, `Arm movement at home, ${fullDate(view.from)} to ${fullDate(view.to)}`),
            attention.slice(0, MOST_REASONS).map(attentionChip),
            attention.length > MOST_REASONS && `and ${attention.length - MOST_REASONS} more`)),
        useTiles(view),
        card('Daily use', armsOf(days).length
          ? [...caveats(days), ...dailyUse(days, view.from, view.to, view.row.goalMinutes, 130)]
          : empty('No arm use has come in for this period.')),
        course ? card(course.label, trends(view, course, 92)) : card('Assessments', empty('None was completed in this period.')),
        card('Impairment and plan',
          h('p', {},
            `Fugl-Meyer, upper limb: ${scores.join(', ') || 'not examined'}. Daily tasks: ${tasks.join('; ') || 'none'}.`),
          estimated && estimates(estimated.assessment)),
        note(`Printed ${moment(new Date().toISOString())} from rehab-gateway, which is for research and monitoring.`)),
    ],
  };
}

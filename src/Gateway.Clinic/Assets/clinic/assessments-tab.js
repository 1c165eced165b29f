// @ts-check
import { fill, h } from '../shared/dom.js';
import { amount, moment, taskName, words } from '../shared/format.js';
import { bar, card, chip, empty, note, simulatedTag } from '../shared/parts.js';
import { assessmentCards } from '../shared/task-panels.js';
import { Refusal, get } from './api.js';
import { field, select } from './controls.js';
import { coursesOf, impairmentCard, trends } from './trends.js';

/** @param {PatientView} view @returns {Promise<import('../shared/dom.js').Child[]>} */
export async function assessmentsTab(view) {
  const standing = h('div', { class: 'pair' }, impairmentCard(view), ladderCard(view));
  if (!view.assessments.length) {
    return [card('Assessments', empty('No assessments in this period. Prescribe tasks under Care plan.')), standing];
  }
  return [trendCard(view), await oneAssessment(view), standing];
}

/** @param {PatientView} view */
function trendCard(view) {
  const courses = coursesOf(view);
  if (!courses.length) return card('Trends', empty('No task with repetitions was completed in this period.'));
  const plots = h('div', { class: 'stack' }, trends(view, courses[0]));
  const show = (/** @type {string} */ index) => fill(plots, trends(view, courses[Number(index)]));
  return h('section', { class: 'card' },
    h('div', { class: 'heading inline' },
      h('h2', {}, 'Trends'),
      field(
        'Task', select(courses.map((course, index) => [String(index), `${course.label} (${course.done.length})`]), '0', show))),
    view.hasEarlierAssessments
      && note(`Only the latest ${view.assessments.length} assessments are shown. The export has them all.`),
    plots);
}

/** The latest assessment in full, and a way to any other. @param {PatientView} view */
async function oneAssessment(view) {
  const newestFirst = view.assessments.toReversed();
  const place = h('div', { class: 'stack', id: 'assessment' });
  /** @param {DatedAssessment} dated */
  const title = ({ time, timeUnsure, assessment }) =>
    `${taskName(assessment.task, view.tasks?.tasks)}, ${moment(time)}${timeUnsure ? ' (clock unsure)' : ''}`;
  const choice = select(newestFirst.map((dated, index) => {
    const { outcome } = dated.assessment;
    return [String(index), title(dated) + (outcome === 'completed' ? '' : `: ${words(outcome).toLowerCase()}`)];
  }), '0', show);

  /** @param {string} index */
  async function show(index) {
    const dated = newestFirst[Number(index)];
    const cards = await get(`patients/${view.row.patient.id}/repetitions`, { assessment: dated.assessment.id }).then(
      (repetitions) => assessmentCards(title(dated), dated.assessment, repetitions),
      (fault) => (fault instanceof Refusal ? empty(fault.message) : Promise.reject(fault)));
    if (choice.value === index) fill(place, cards);
  }

  await show('0');
  return [h('div', { class: 'inline' }, field('Assessment', choice)), place];
}

/** @param {PatientView} view */
function ladderCard({ ladder, tasks }) {
  if (!ladder?.rungs.length) {
    return card('Task ladder',
      empty('No tasks are ranked. That needs a healthy reference on the gateway, and tasks that have been tried.'));
  }
  const farthest = Math.max(1, ...ladder.rungs.map((rung) => rung.distance ?? 0));
  return card('Task ladder',
    note('Easiest first, by distance from how healthy people move. ', ladder.simulated && simulatedTag()),
    h('ol', { class: 'bars' }, ladder.rungs.map(({ task, state, distance }) => h('li', {},
      h('span', {}, taskName(task, tasks?.tasks)),
      distance == null ? h('span') : bar(0, distance / farthest),
      h('span', {},
        distance != null && `${amount(distance, '', 1)} `,
        chip(state === 'mastered' ? 'good' : state === 'not-completed' ? 'act' : 'plain', words(state)))))),
    ladder.nextTask && h('p', {}, 'Suggested next: ', h('strong', {}, taskName(ladder.nextTask, tasks?.tasks))));
}

// @ts-check
// What a clinician sets and enters for a patient.
import { fill, h } from '../shared/dom.js';
import { fullDate, moment, taskName } from '../shared/format.js';
import { card, chip, disclosure, empty, note, table } from '../shared/parts.js';
import { get, post } from './api.js';
import { action, field, form, select, unseen, whileShown } from './controls.js';

const MOST_TASKS = 12, DELIVERY_CHECK_MS = 1500;

/** Every gateway has these, so they can be prescribed before it has been heard. */
const BUILT_IN = ['drinking', 'reach', 'random'];

/** @param {PatientView} view @returns {import('../shared/dom.js').Child[]} */
export const planTab = (view) => [
  h('div', { class: 'pair' }, planCard(view), h('div', { class: 'stack' }, scoreCard(view), detailsCard(view.row.patient))),
];

/** @param {PatientView} view */
function planCard(view) {
  const path = `patients/${view.row.patient.id}`;
  let stored = view.plan;
  // The revision that this form was filled in from, whatever has been saved by others since.
  let revision = stored?.revision ?? 0;
  const goal = h('input', { type: 'number', min: 1, max: 960, value: stored?.plan.goalMinutes });
  const tasks = taskEditor(view, stored?.plan.tasks ?? []);
  const delivery = h('p', { class: 'facts', role: 'status' }, deliveryOf(stored));

  async function checkDelivery() {
    const before = JSON.stringify(stored);
    stored = /** @type {PatientView} */ (await get(path, { days: '1', refresh: '' })).plan;
    if (JSON.stringify(stored) !== before) fill(delivery, deliveryOf(stored));
  }

  async function save() {
    await post(`${path}/plan`, { revision, goalMinutes: goal.value ? goal.valueAsNumber : null, tasks: tasks.read() });
    revision++;
    await checkDelivery();
    return 'Saved.';
  }

  whileShown(delivery, DELIVERY_CHECK_MS, async () => stored && !stored.confirmed && checkDelivery());
  return card('Goal and tasks', delivery, form('Save and send', save,
    field('Daily goal for the affected arm, in minutes', goal),
    h('h3', {}, 'Tasks for each day'),
    tasks.parts,
    note('Prescribe drinking with care: a patient who cannot swallow safely must use an empty cup.')));
}

/** @param {StoredPlan | undefined} stored */
function deliveryOf(stored) {
  if (!stored) return 'No plan yet. Until there is one, the patient is offered drinking and reaching.';
  if (stored.confirmed) return [chip('good', 'On the gateway'), `Confirmed ${moment(stored.confirmed)}`];
  return stored.refusal
    ? [chip('act', 'Refused'), stored.refusal]
    : [chip('plain', 'Waiting for the gateway'), 'It is sent until the gateway confirms it.'];
}

/** @param {PatientView} view @param {PrescribedTask[]} prescribed */
function taskEditor(view, prescribed) {
  const known = view.tasks?.tasks ?? [];
  const ids = known.length ? known.map((task) => task.id) : BUILT_IN;
  const list = h('ul', { class: 'tasks' });
  const choice = select(
    ids.map((id) => [id, taskName(id, known) + (id === view.ladder?.nextTask ? ' (suggested)' : '')]), ids[0]);
  /** @type {Map<string, HTMLInputElement | null>} */
  const repetitionsOf = new Map();

  /** @param {PrescribedTask} prescribedTask */
  function add({ task, repetitions }) {
    if (repetitionsOf.has(task) || repetitionsOf.size >= MOST_TASKS) return;
    const [definition, name] = [known.find(({ id }) => id === task), taskName(task, known)];
    const isTimed = definition ? definition.movement === 'free' : task === 'random';
    const input = isTimed ? null : h('input', {
      type: 'number', min: 1, max: 30, value: repetitions, placeholder: definition?.repetitions,
      'aria-label': `${name}: repetitions`,
    });
    const remove = () => {
      repetitionsOf.delete(task);
      row.remove();
      choice.focus();
    };
    const row = h('li', {},
      h('strong', {}, name),
      input ? h('span', {}, input, ' times') : h('span', {}, 'timed'),
      h('button', { type: 'button', onclick: remove }, 'Remove', unseen(` ${name}`)));
    repetitionsOf.set(task, input);
    list.append(row);
  }

  prescribed.forEach(add);
  return {
    parts: [list, h('div', { class: 'row' },
      field(`Task to add, up to ${MOST_TASKS}`, choice),
      h('button', { type: 'button', onclick: () => add({ task: choice.value }) }, 'Add task'))],
    read: () => [...repetitionsOf].map(([task, input]) => ({ task, repetitions: input?.value ? input.valueAsNumber : null })),
  };
}

/** @param {PatientView} view */
function scoreCard({ row, scores, to }) {
  const path = `patients/${row.patient.id}`;
  const date = h('input', { type: 'date', required: true, value: to, min: '2000-01-01' });
  const score = h('input', { type: 'number', required: true, min: 0, max: 66 });
  const list = h('div');

  /** @param {string} day */
  const removal = (day) => action(
    ['Remove', unseen(` the score of ${fullDate(day)}`)],
    () => post(`${path}/score`, { date: day, fuglMeyer: null }),
    { question: `Remove the score of ${fullDate(day)}?` });

  /** @param {Score[]} all */
  function show(all) {
    const rows = all.toReversed().map((one) => [fullDate(one.date), one.fuglMeyer, one.enteredBy, removal(one.date)]);
    fill(list, rows.length ? table('Scores', ['Date', 'Score', 'Entered by', 'Change'], rows) : empty('No scores yet.'));
  }

  // Only the list is drawn again, so that a plan that is being edited beside it is not lost.
  async function save() {
    await post(`${path}/score`, { date: date.value, fuglMeyer: score.valueAsNumber });
    show((await get(path, { days: '1' })).scores);
    score.value = '';
    return 'Saved.';
  }

  show(scores);
  return card('Fugl-Meyer score',
    form('Save score', save, h('div', { class: 'row' }, field('Date of examination', date), field('Upper limb, 0 to 66', score))),
    list);
}

/** @param {Patient} patient */
function detailsCard(patient) {
  const path = `patients/${patient.id}`;
  const name = h('input', { maxlength: 100, value: patient.name, autocomplete: 'off' });
  const archived = h('input', { type: 'checkbox', checked: patient.archived });
  const typed = h('input', { required: true, autocomplete: 'off', autocapitalize: 'none' });

  async function erase() {
    await post(`${path}/erase`, { confirm: typed.value });
    location.assign('#/patients');
    return 'Erased.';
  }

  return card('Details',
    form('Save details', () => post(`${path}/details`, { name: name.value, archived: archived.checked }),
      field('Name, kept only at the clinic', name),
      h('label', { class: 'tick' }, archived, 'Archived: has left the programme')),
    disclosure('Erase this patient', () => form('Erase for good', erase,
      note(
        'This deletes their name, records, scores and plan from the clinic, and cannot be undone. Erase the gateway separately.'),
      field(`Type ${patient.id} to confirm`, typed))));
}

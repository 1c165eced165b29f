// @ts-check
// What leaves the clinic as files, and the log of who did what.
import { fill, h } from '../shared/dom.js';
import { MISSING, moment } from '../shared/format.js';
import { card, empty, note, table } from '../shared/parts.js';
import { get } from './api.js';

const LOG_PAGE_SIZE = 100;

/** @param {string} file @param {string} label @param {string} [patient] */
export const download = (file, label, patient) =>
  h('a', { class: 'button', href: `export/${file}${patient ? `?patient=${patient}` : ''}`, download: file }, label);

/** @returns {import('./main.js').Page} */
export const exportPage = () => ({
  title: 'Export',
  content: [
    h('h1', {}, 'Export'),
    card('To train a model',
      note(
        'Every assessment with its repetitions, and the Fugl-Meyer scores entered here. They hold patients’ ids and no names.'),
      h('p', { class: 'actions' }, download('records.jsonl', 'Assessments (records.jsonl)'),
        download('scores.csv', 'Scores (scores.csv)')),
      h('p', {}, h('code', {}, 'rehab-gateway train impairment records.jsonl --scores scores.csv --out model.json'))),
    card('For a spreadsheet',
      note('A row for each patient and day, with names. An empty cell means that nothing was measured.'),
      h('p', { class: 'actions' }, download('days.csv', 'Daily use (days.csv)'))),
  ],
});

/** @returns {Promise<import('./main.js').Page>} */
export async function logPage() {
  const place = h('div', { class: 'card log' });
  /** @type {AuditEntry[]} */
  const entries = [];

  async function showOlder() {
    /** @type {AuditEntry[]} */
    const older = await get('audit', entries.length ? { before: String(entries[entries.length - 1].id) } : {});
    entries.push(...older);
    const rows = entries.map(({ time, user, patient, action }) => [moment(time), user, patient ?? MISSING, action]);
    fill(place,
      rows.length ? table('Log', ['When', 'Who', 'Patient', 'What'], rows) : empty('Nothing has been changed yet.'),
      older.length === LOG_PAGE_SIZE && h('p', {}, h('button', { type: 'button', onclick: showOlder }, 'Show older')));
  }

  await showOlder();
  return {
    title: 'Log',
    content: [h('div', {}, h('h1', {}, 'Log'), note('Every change, export and sign-in, newest first.')), place],
  };
}

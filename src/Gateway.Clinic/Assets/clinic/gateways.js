// @ts-check
// Gateways: whose they are, what waits for a decision, and whether all of their records have come.
import { fill, h } from '../shared/dom.js';
import { MISSING, ago, count, moment, words } from '../shared/format.js';
import { card, chip, disclosure, empty, note, table } from '../shared/parts.js';
import { get, post } from './api.js';
import { action, field, form, unseen } from './controls.js';

const MOST_SHOWN = 100;
const HEADINGS = ['Gateway', 'Patient', 'State', 'Heard', 'Records', 'Set aside', 'Change'];

/** @returns {Promise<import('./main.js').Page>} */
export async function gatewaysPage() {
  /** @type {GatewayRow[]} */
  const rows = await get('gateways');
  const list = h('div', { class: 'stack gateways' });
  const search = h('input', { type: 'search', oninput: () => draw() });

  function draw() {
    const wanted = search.value.trim().toLowerCase();
    const found = rows.filter((row) => `${row.link.id} ${row.patient ?? ''}`.toLowerCase().includes(wanted));
    const shown = found.slice(0, MOST_SHOWN);
    fill(list,
      decisions(shown.filter((row) => row.needsDecision)),
      card('All gateways',
        shown.length ? gatewayTable(shown) : empty(rows.length ? 'No gateway matches that.' : 'No gateway has been heard yet.'),
        found.length > shown.length && note(`These are the first ${shown.length} of ${found.length}. Search to find another.`)),
      shown.some((row) => row.setAside) && card('Messages set aside',
        note('These were malformed, and reached no patient. The latest 20 from each gateway are kept.'),
        shown.filter((row) => row.setAside).map(setAsideList)));
  }

  draw();
  return {
    title: 'Gateways',
    content: [h('div', { class: 'heading' }, h('h1', {}, 'Gateways'), rows.length > 0 && field('Find a gateway', search)), list,
      assignCard()],
  };
}

/** For each gateway, a prompt for every patient whom it speaks of and is not assigned to. @param {GatewayRow[]} rows */
export const decisions = (rows) => rows.flatMap((row) => {
  const named = new Set([...row.held.map((held) => held.patient), ...(row.link.claims ? [row.link.claims] : [])]);
  const prompts = [...named].filter((patient) => patient !== row.patient).slice(0, 5).map((patient) => decision(row, patient));
  return prompts.length
    ? prompts
    : [h('p', { class: 'prompt' }, `Gateway ${row.link.id} has not said whom it is for. Assign it under Gateways.`)];
});

/** @param {GatewayRow} row @param {string} patient */
function decision({ link, held, patient: assigned, assignedElsewhere, heldFull }, patient) {
  const pairing = { gateway: link.id, patient };
  const records = held.find((waiting) => waiting.patient === patient)?.records ?? 0;
  const isPresent = (link.claims ?? patient) === patient;
  const hasAnother = assignedElsewhere.includes(patient);
  return h('div', { class: 'prompt' },
    h('div', {},
      h('strong', {}, isPresent ? `Gateway ${link.id} is set up for ${patient}` : `Gateway ${link.id} has records of ${patient}`),
      h('p', {},
        assigned ? `It is assigned to ${assigned}. ` : 'It is not assigned yet. ',
        hasAnother && `${patient} has another gateway. `,
        records
          ? `${count(records, 'record')} ${records === 1 ? 'is' : 'are'} safely stored, and will be shown once you agree.`
          : '',
        heldFull && ' More wait on the gateway, and are fetched then.')),
    h('div', { class: 'actions' },
      records > 0 && (hasAnother || !isPresent)
        && action(`Accept for ${patient}`, () => post('gateways/accept', pairing), { primary: true }),
      isPresent && action(`Assign to ${patient}`, () => post('gateways/assign', pairing), {
        primary: !hasAnother,
        question: hasAnother ? `Make ${link.id} the gateway of ${patient}, in place of their present one?` : undefined,
      }),
      records > 0 && action(['Discard', unseen(` the records of ${patient}`)], () => post('gateways/discard', pairing), {
        question: `Delete ${count(records, 'record')} of ${patient} for good?`,
      })));
}

/** @param {GatewayRow[]} rows */
const gatewayTable = (rows) => table('Gateways', HEADINGS, rows.map((row) => {
  const { id, state, heard } = row.link;
  return [
    id,
    row.patient ? h('a', { href: `#/patients/${row.patient}` }, row.patient) : 'Not assigned',
    state ? chip(state === 'online' ? 'good' : 'plain', words(state)) : MISSING,
    ago(heard),
    h('div', { class: 'chips' },
      row.missing > 0 && chip('act', `Asking for ${row.missing}`),
      row.lost > 0 && chip('plain', `${row.lost} lost`),
      !row.missing && !row.lost && 'None missing'),
    row.setAside,
    h('div', { class: 'actions' },
      row.lost > 0 && action(['Ask again', unseen(` ${id}`)], () => post('gateways/ask-again', { gateway: id })),
      row.patient && action(['Unassign', unseen(` ${id}`)], () => post('gateways/unassign', { gateway: id }), {
        question: `Unassign ${id} from ${row.patient}? Their records stay; new ones will wait.`,
      })),
  ];
}));

/** @param {GatewayRow} row */
const setAsideList = ({ link, setAside }) => disclosure(`${link.id}: ${count(setAside, 'message')}`, async () => {
  /** @type {SetAsideMessage[]} */
  const messages = await get(`gateways/${link.id}/set-aside`);
  return table(`Messages from ${link.id}`, ['Time', 'Topic', 'Reason', 'It began'],
    messages.map(({ time, topic, reason, start }) => [moment(time), topic, reason, h('code', {}, start)]));
});

function assignCard() {
  const [gateway, patient] = ['home-0042', 'p-0042'].map((placeholder) =>
    h('input', { required: true, maxlength: 64, placeholder, autocapitalize: 'none' }));
  return card('Assign a gateway',
    note('Give both ids as in the gateway’s configuration. A new patient is added, and any earlier pairing of either ends.'),
    form('Assign', () => post('gateways/assign', { gateway: gateway.value.trim(), patient: patient.value.trim() }),
      h('div', { class: 'row' }, field('Gateway id', gateway), field('Patient id', patient))));
}

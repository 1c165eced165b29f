// @ts-check
// One patient: the heading and tabs that all their pages share.
import { h } from '../shared/dom.js';
import { ago, words } from '../shared/format.js';
import { chip, simulatedTag } from '../shared/parts.js';
import { Refusal, get, post } from './api.js';
import { assessmentsTab } from './assessments-tab.js';
import { action, field, select, unseen } from './controls.js';
import { liveTab } from './live-tab.js';
import { attentionChip } from './patients.js';
import { planTab } from './plan-tab.js';
import { printPage } from './print.js';
import { allDays, useTab } from './use-tab.js';

const TABS = [
  { name: 'use', label: 'Arm use', draw: useTab, hasPeriod: true },
  { name: 'assessments', label: 'Assessments', draw: assessmentsTab, hasPeriod: true },
  { name: 'live', label: 'Live', draw: liveTab, hasPeriod: false },
  { name: 'plan', label: 'Care plan', draw: planTab, hasPeriod: false },
];

/** @type {[string, string][]} */
const PERIODS = [['28', '4 weeks'], ['91', '3 months'], ['365', '1 year']];

/** @param {string} id @param {string} tabName @param {URLSearchParams} query @returns {Promise<import('./main.js').Page>} */
export async function patientPage(id, tabName, query) {
  const days = query.get('days') ?? PERIODS[0][0];
  /** @type {PatientView} */
  const view = await get(`patients/${encodeURIComponent(id)}`, { days });
  const linkTo = (/** @type {string} */ name, period = days) => `#/patients/${id}/${name}?days=${period}`;
  if (tabName === 'report') return printPage(view, linkTo('use'));

  const tab = TABS.find(({ name }) => name === tabName);
  if (!tab) throw new Refusal('There is no such page.', 404);
  const { patient, gateway, attention } = view.row;
  const affected = allDays(view).at(-1)?.affectedSide;
  return {
    // The title goes into the browser's history, where a name does not belong.
    title: `${patient.id}: ${tab.label}`,
    content: [
      h('div', { class: 'heading' },
        h('div', {},
          h('h1', {}, patient.name ?? patient.id),
          h('p', { class: 'facts' },
            patient.simulated && simulatedTag(),
            patient.archived && chip('plain', 'Archived'),
            patient.name && h('span', {}, patient.id),
            affected && h('span', {}, `${words(affected)} arm affected`),
            gateway
              && h('span', {}, `Gateway ${gateway.id}, ${gateway.heard ? `heard ${ago(gateway.heard)}` : 'not heard yet'}`))),
        h('a', { class: 'button', href: linkTo('report') }, 'One-page report')),
      attention.length > 0 && reasons(id, attention),
      h('div', { class: 'tabs' },
        h('nav', { 'aria-label': 'This patient' },
          TABS.map(({ name, label }) => h('a', { href: linkTo(name), 'aria-current': name === tabName && 'page' }, label))),
        tab.hasPeriod && field('Period', select(PERIODS, days, (period) => location.assign(linkTo(tabName, period))))),
      ...await tab.draw(view),
    ],
  };
}

/** @param {string} id @param {Attention[]} attention */
function reasons(id, attention) {
  return h('ul', { class: 'card reasons', 'aria-label': 'Needs attention' }, attention.map((reason) => {
    const markSeen = () => post(`patients/${id}/seen`, { alert: reason.alert });
    return h('li', {},
      attentionChip(reason),
      h('span', {}, reason.detail),
      reason.alert != null && action(['Mark as seen', unseen(`: ${reason.text}`)], markSeen));
  }));
}

// @ts-check
// The dashboard's frame: it shows the page that the address names.
import { fill, find, h } from '../shared/dom.js';
import { empty } from '../shared/parts.js';
import { Refusal, get, identify, post, redraw, showTrouble } from './api.js';
import { action, field, form, whileShown } from './controls.js';
import { gatewaysPage } from './gateways.js';
import { patientPage } from './patient.js';
import { patientsPage } from './patients.js';
import { exportPage, logPage } from './records.js';

/** @typedef {{ title: string, content: import('../shared/dom.js').Child[] }} Page */

const SECTIONS = [['patients', 'Patients'], ['gateways', 'Gateways'], ['export', 'Export'], ['log', 'Log']];
const BANNER_EVERY_MS = 10_000;

let latestDraw = 0;

/** @param {boolean} isNewPage */
async function draw(isNewPage) {
  const thisDraw = ++latestDraw;
  const page = await load().catch((fault) => {
    if (!(fault instanceof Refusal)) console.error(fault);
    return faultPage(fault instanceof Refusal ? fault.message : 'This page could not be drawn from what the gateway sent.');
  });
  if (thisDraw !== latestDraw) return;

  const hadFocus = find('#page').contains(document.activeElement);
  document.title = `${page.title} · Rehab clinic`;
  fill(find('#page'), ...page.content);
  if (isNewPage) scrollTo(0, 0);
  if (isNewPage || hadFocus) Object.assign(find('h1'), { tabIndex: -1 }).focus({ preventScroll: true });
}

/** @returns {Promise<Page>} */
async function load() {
  const [path, query] = location.hash.replace(/^#\/?/, '').split('?');
  const [section, id, tab] = (path || 'patients').split('/');
  const visitor = await identify();
  drawFrame(visitor, section);
  if (!visitor.user) return signInPage();

  const banner = refreshBanner({});
  // Pages that do not wait for the banner report a lost connection through their own requests.
  banner.catch(() => {});
  if (section === 'patients') return id ? patientPage(id, tab ?? 'use', new URLSearchParams(query)) : patientsPage(banner);
  if (section === 'gateways') return gatewaysPage();
  if (section === 'export') return exportPage();
  return section === 'log' ? logPage() : faultPage('There is no such page.');
}

/** @param {Visitor} visitor @param {string} present */
function drawFrame({ user, hasSignIn }, present) {
  fill(find('.top nav'), user && SECTIONS.map(([section, label]) =>
    h('a', { href: `#/${section}`, id: `to-${section}`, 'aria-current': section === present && 'page' }, label)));
  fill(find('.visitor'), user && hasSignIn && [h('span', {}, user), action('Sign out', () => post('sign-out'))]);
  if (user) whileShown(find('#to-gateways'), BANNER_EVERY_MS, () => refreshBanner({ refresh: '' }));
  else showTrouble();
}

/** @param {Record<string, string>} query @returns {Promise<Banner>} */
async function refreshBanner(query) {
  /** @type {Banner} */
  const banner = await get('banner', query);
  const waiting = banner.undecided.length;
  showTrouble(banner.trouble && `${banner.trouble} Nothing new is coming in; records wait at their gateways.`);
  const link = document.querySelector('#to-gateways');
  if (link) fill(link, 'Gateways', waiting > 0 && h('span', { class: 'badge' }, `${waiting} new`));
  return banner;
}

/** @returns {Page} */
function signInPage() {
  const name = h('input', { name: 'username', autocomplete: 'username', autocapitalize: 'none', required: true });
  const password = h('input', { name: 'password', type: 'password', autocomplete: 'current-password', required: true });
  const send = () => post('sign-in', { name: name.value, password: password.value });
  return {
    title: 'Sign in',
    content: [h('div', { class: 'card sign-in' }, h('h1', {}, 'Sign in'),
      form('Sign in', send, field('Name', name), field('Password', password)))],
  };
}

/** @param {string} message @returns {Page} */
const faultPage = (message) => ({
  title: 'Not available',
  content: [h('h1', {}, 'Not available'), empty(message),
    h('p', {}, h('button', { type: 'button', onclick: redraw }, 'Try again'))],
});

addEventListener('hashchange', () => draw(true));
addEventListener('redraw', () => draw(false));
draw(false);

// @ts-check
import { fill, h } from '../shared/dom.js';
import { amount, count, dayNumber, fullDate, mean, signed, siteName } from '../shared/format.js';
import { card, disclosure, empty, note, tiles } from '../shared/parts.js';
import {
  armsOf, basisOf, changesOf, countsTable, dailyUse, dayTable, hourMap, judgesArmsAlike, ratioOf, shapeCard,
} from '../shared/use-panels.js';
import { field, select } from './controls.js';
import { download } from './records.js';

/** A day that awaits a sensor's log may lack its most active hours, so it does not count yet. @param {UseDay} day */
const asCounted = (day) => (day.awaitedSites?.length
  ? { ...day, valid: false, invalidReason: `Waiting for the log of: ${day.awaitedSites.map(siteName).join(', ')}.` }
  : day);

/** The finished days and the open one, which never counts as valid. @param {PatientView} view @returns {UseDay[]} */
export const allDays = ({ days, openDay }) =>
  [...days.map(asCounted), ...(openDay ? [{ ...openDay, valid: false, invalidReason: 'So far.' }] : [])]
    .toSorted((a, b) => a.date.localeCompare(b.date));

/** @param {PatientView} view @returns {import('../shared/dom.js').Child[]} */
export function useTab(view) {
  const days = allDays(view);
  const arms = armsOf(days);
  if (!arms.length) return [card('Daily use', empty('No arm use has come in for this period.')), shapeCard(view.shapes, arms)];

  const map = h('div', { class: 'stack' }, hourMap(days, arms[0], view.from, view.to));
  const showArm = (/** @type {string} */ index) => fill(map, hourMap(days, arms[Number(index)], view.from, view.to));
  return [
    useTiles(view),
    card('Daily use',
      caveats(days),
      dailyUse(days, view.from, view.to, view.row.goalMinutes),
      disclosure('The figures for each day', () => h('div', { class: 'stack' },
        dayTable(days), h('p', {}, download('days.csv', 'Download all days', view.row.patient.id)))),
      disclosure('Activity counts, for research', () => countsTable(days) ?? empty('The gateway has sent no counts.'))),
    h('div', { class: 'pair' },
      card('Use by the hour',
        h('div', { class: 'heading inline' },
          note('The share of each hour in use, on the patient’s clock.'),
          arms.length > 1 && field('Arm', select(arms.map((arm, index) => [String(index), arm.label]), '0', showArm))),
        map),
      shapeCard(view.shapes, arms)),
  ];
}

/** @param {PatientView} view */
export function useTiles({ row: { use, goalMinutes }, days, openDay, from, to }) {
  const valid = days.map(asCounted).filter((day) => day.valid);
  const alike = valid.filter((day) => basisOf(day) === basisOf(valid[valid.length - 1]));
  const today = openDay?.date === to && openDay.affectedSide ? openDay[openDay.affectedSide] : undefined;
  return tiles([
    {
      label: 'Affected arm today',
      value: amount(today?.useMinutes, 'min'),
      detail: today ? `in ${amount(today.measuredMinutes / 60, 'h', 1)} measured so far` : 'nothing measured yet',
    },
    {
      label: 'A day, last 7 days',
      value: amount(use.weekMinutes, 'min'),
      detail: `${count(use.weekDays, 'valid day')} · ${goalMinutes ? `goal ${amount(goalMinutes, 'min')}` : 'no goal set'}`,
    },
    {
      label: 'Change',
      value: use.change == null ? amount(null) : signed(100 * use.change, '%'),
      detail: use.change == null ? 'too few valid days' : 'on the 3 weeks before',
    },
    {
      label: 'Mean use ratio',
      value: amount(mean(alike.map(ratioOf)), '', 2),
      detail: alike.every(judgesArmsAlike) ? 'affected over other arm' : `none under ${alike[0].measure}`,
    },
    { label: 'Valid days', value: `${valid.length} of ${dayNumber(to) - dayNumber(from)}`, detail: 'worn long enough' },
  ]);
}

/** What makes days harder to compare than they look. @param {UseDay[]} days */
export function caveats(days) {
  const change = changesOf(days).at(-1);
  const unsure = days.filter((day) => day.timeUnsureMinutes > 0).length;
  const awaiting = days.filter((day) => day.awaitedSites?.length && day.complete).length;
  return [
    awaiting > 0 && note(`Waiting for a sensor’s own log of ${count(awaiting, 'day')}. Until it comes they are drawn hollow, `
      + 'and count in no mean.'),
    change && note(`Use was measured in more than one way, since ${fullDate(change.date)} by ${basisOf(change)}. `
      + 'Do not compare across a change.'),
    unsure > 0
      && note(`The gateway was unsure of its clock on ${count(unsure, 'day')}, so some use may stand under the wrong date.`),
  ];
}

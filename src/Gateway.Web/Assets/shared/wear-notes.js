// @ts-check
// What the joints found wrong with the way the sensors were worn, in the gateway's own words.
import { h } from './dom.js';
import { count } from './format.js';
import { chip, note } from './parts.js';

/** @param {Repetition[]} valid */
export function wearNotes(valid) {
  const messages = valid.flatMap((repetition) => repetition.joints?.faults ?? []).map((fault) => fault.message);
  /** @param {string} message */
  const times = (message) => messages.filter((other) => other === message).length;
  return messages.length > 0 && h('div', { class: 'estimate' },
    h('p', { class: 'facts' }, chip('act', 'Check how the sensors are worn')),
    [...new Set(messages)].map((message) =>
      note(`In ${times(message)} of ${count(valid.length, 'valid repetition')}: `, message)),
    note('No severity is estimated from this assessment.'));
}

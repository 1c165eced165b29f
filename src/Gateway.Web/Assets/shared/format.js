// @ts-check
// Numbers, dates and names for clinicians. Whatever is missing shows as a dash, never as zero.

export const MISSING = '–';
export const DAY_MS = 86_400_000;

const DATE = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short', timeZone: 'UTC' });
const FULL_DATE = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeZone: 'UTC' });
const MOMENT = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short' });

/** @param {number | null | undefined} value @param {string} unit */
export function amount(value, unit = '', decimals = 0) {
  if (value == null) return MISSING;
  return `${value.toFixed(decimals).replace(/^-(?=[0.]*$)/, '').replace('-', '−')}${unit && unit !== '°' ? '\u00a0' : ''}${unit}`;
}

/** @param {number} value @param {string} unit */
export const signed = (value, unit = '', decimals = 0) =>
  (Number(value.toFixed(decimals)) > 0 ? '+' : '') + amount(value, unit, decimals);

/** @param {number | null | undefined} fraction */
export const percent = (fraction) => amount(fraction == null ? null : 100 * fraction, '%');

/** @param {number} number @param {string} noun */
export const count = (number, noun) => `${number.toLocaleString('en-GB')} ${noun}${number === 1 ? '' : 's'}`;

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 120) return amount(seconds, 's');
  return seconds < 7200 ? amount(seconds / 60, 'min', seconds < 600 ? 1 : 0) : amount(seconds / 3600, 'h', 1);
}

/** Days since 1970. A patient's date belongs to no time zone, so it is handled as if in UTC. @param {string} date */
export const dayNumber = (date) => Date.parse(date) / DAY_MS;

/** The same for a moment, on the reader's clock. @param {string} time */
export const localDayNumber = (time) => (Date.parse(time) - 60_000 * new Date(time).getTimezoneOffset()) / DAY_MS;

/** @param {number} day */
export const shortDate = (day) => DATE.format(day * DAY_MS);

/** @param {string} date */
export const fullDate = (date) => FULL_DATE.format(Date.parse(date));

/** On the reader's clock. @param {string} time */
export const moment = (time) => MOMENT.format(Date.parse(time));

/** @param {string | undefined} time */
export function ago(time) {
  if (!time) return 'never';
  const minutes = Math.floor((Date.now() - Date.parse(time)) / 60_000);
  if (minutes < 2) return 'just now';
  if (minutes < 120) return `${minutes} min ago`;
  return minutes < 48 * 60 ? `${Math.floor(minutes / 60)} h ago` : `${Math.floor(minutes / 1440)} days ago`;
}

/** Makes words of a code such as `not-worn` or `elbowFlexion`. @param {string} code */
export function words(code) {
  const spaced = code.replace(/([a-z])([A-Z])/g, '$1 $2').replaceAll('-', ' ').toLowerCase();
  return spaced.charAt(0).toUpperCase() + spaced.slice(1);
}

/** @param {string} site */
export function siteName(site) {
  const [part, side] = site.split('-');
  return side ? `${words(side)} ${part.replace('upperarm', 'upper arm')}` : 'Chest';
}

/** @param {string} id @param {TaskDefinition[]} known */
export const taskName = (id, known = []) =>
  known.find((task) => task.id === id)?.name ?? (id === 'random' ? 'Free movement' : id === 'reach' ? 'Reaching' : words(id));

/** Null for an empty list. @param {(number | null | undefined)[]} values */
export function mean(values) {
  const known = values.filter((value) => value != null);
  return known.length ? known.reduce((sum, value) => sum + value, 0) / known.length : null;
}

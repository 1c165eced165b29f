// @ts-check
// The first screen: sensors, tasks, and the day's use.
import { h } from '../shared/dom.js';
import { body, icon, isWell, taskPicture } from './pictures.js';
import { isMuted, say, weekday, wordsOf } from './words.js';

/**
 * @typedef {object} HomeActions
 * @property {(task: string) => unknown} choose
 * @property {(task: string) => unknown} start
 * @property {() => unknown} calibrate
 * @property {() => unknown} turned
 * @property {() => unknown} toggleVoice
 */

/** @typedef {{ chosen?: string, wasRefused: boolean, isStarting?: boolean }} Choices */

/** With one of these at the wrist, a task cannot be measured. */
const NOT_MEASURING = ['connecting', 'no-signal', 'flat', 'faulty', 'away', 'memory-full'];

/**
 * The screen's parts by name, so that only those that change are drawn again.
 * @param {PageState} state @param {Choices} choices @param {HomeActions} actions
 */
export const home = (state, choices, actions) => ({
  title: h('header', {}, h('h1', {}, say('title')), state.simulated && h('p', { class: 'tag' }, say('simulated'))),
  sensors: sensorCard(state.sensors, actions),
  tasks: taskCard(state, choices, actions),
  use: state.side && useCard(state),
  settings: h('div', { class: 'settings' },
    h('button', { id: 'voice', onclick: actions.toggleVoice }, icon(isMuted() ? 'mute' : 'voice'),
      say(isMuted() ? 'voice.off' : 'voice.on')),
    state.calibration && h('button', { id: 'calibrate', onclick: actions.calibrate }, say('calibration.name'))),
});

/** @param {SensorCondition[]} sensors @param {HomeActions} actions */
function sensorCard(sensors, actions) {
  const troubled = sensors.filter((sensor) => !isWell(sensor.condition));
  const conditions = [...new Set(troubled.map((sensor) => sensor.condition))];
  const placesOf = (/** @type {string} */ condition) =>
    sensors.filter((sensor) => sensor.condition === condition).map(({ site }) => say(`site.${site}`));
  const batteries = sensors.flatMap((sensor) => sensor.batteryPercent ?? []);
  const memories = sensors.flatMap((sensor) => sensor.memoryPercent ?? []);
  const downloads = sensors.flatMap((sensor) => sensor.downloadPercent ?? []);
  return h('section', { class: troubled.length ? 'card trouble' : 'card ready' },
    h('h2', {}, h('span', { class: 'sign' }, icon(troubled.length ? 'alert' : 'tick')),
      say(troubled.length ? 'sensors.trouble' : 'sensors.ready')),
    body(sensors),
    troubled.length > 0 && h('ul', { class: 'remedies' }, conditions.map((condition) => h('li', {},
      h('span', {}, `${placesOf(condition).join(', ')}: ${say(`condition.${condition}`)}`),
      h('strong', {}, say(`remedy.${condition}`))))),
    conditions.includes('turned') && h('button', { id: 'turned', onclick: actions.turned }, say('sensors.turnedIt')),
    placesOf('away').length > 0 && h('p', {}, `${placesOf('away').join(', ')}: ${say('condition.away')}`),
    downloads.length > 0 && h('p', {}, say('sensors.downloading', { percent: Math.min(...downloads) })),
    memories.length > 0 && h('p', { class: 'quiet' }, say('sensors.memory', { percent: Math.max(...memories) })),
    // The lowest is the one that decides when to charge.
    !troubled.length && batteries.length > 0
      && h('p', { class: 'quiet line' }, icon('battery'), say('sensors.battery', { percent: Math.min(...batteries) })));
}

/** @param {PageState} state @param {Choices} choices @param {HomeActions} actions */
function taskCard({ tasks, sensors, side }, { chosen, wasRefused, isStarting }, actions) {
  const next = tasks.find((task) => task.definition.id === chosen) ?? tasks.find((task) => !task.done);
  const others = tasks.filter((task) => task !== next);
  const blocked = sensors.find(({ site, condition }) => site === `wrist-${side}` && NOT_MEASURING.includes(condition));
  return h('section', { class: 'card' },
    h('h2', {}, say('tasks.title')),
    next
      ? [
        taskPicture(next.definition),
        h('h3', {}, wordsOf(next.definition).name,
          next.repetitions && h('span', {}, ` ${say('tasks.times', { count: next.repetitions })}`)),
        h('p', {}, wordsOf(next.definition).prepare || wordsOf(next.definition).instruction),
        blocked
          ? h('p', { class: 'notice' },
            say(blocked.condition === 'away' ? 'tasks.needsNear' : 'tasks.needsSensor', { site: say(`site.${blocked.site}`) }))
          : h('button', { id: 'start', class: 'large go', onclick: () => actions.start(next.definition.id) },
            icon('play'), say(next.done ? 'tasks.again' : 'tasks.start')),
        isStarting && h('p', { role: 'status' }, say('tasks.starting')),
        wasRefused && !blocked && h('p', { class: 'notice', role: 'alert' }, say('tasks.refused')),
      ]
      : h('p', { class: 'praise line' }, tasks.length > 0 && icon('tick'), say(tasks.length ? 'tasks.allDone' : 'tasks.none')),
    others.length > 0 && h('ul', { class: 'others' }, others.map(({ definition, done }) => h('li', {},
      h('button', { id: `choose-${definition.id}`, onclick: () => actions.choose(definition.id) },
        wordsOf(definition).name, done && h('span', { class: 'done line' }, icon('tick'), say('tasks.done')))))));
}

/** @param {PageState} state */
function useCard({ side, week, goalMinutes }) {
  const minutes = week[week.length - 1].useMinutes;
  const most = Math.max(1, goalMinutes ?? 0, ...week.map((day) => day.useMinutes ?? 0));
  return h('section', { class: 'card' },
    h('h2', {}, say(`use.${side}`)),
    minutes == null
      ? h('p', { class: 'praise quiet' }, say('use.unknown'))
      : h('p', { class: 'number' }, say('minutes', { minutes })),
    goalMinutes != null && [
      minutes != null && bar(minutes / goalMinutes),
      minutes != null && minutes >= goalMinutes
        ? h('p', { class: 'praise line' }, icon('tick'), say('use.reached'))
        : h('p', {}, say('use.goal', { minutes: goalMinutes })),
    ],
    h('h3', { class: 'week-title' }, say('week.title')),
    // Rows, not columns: someone who misses one side of the screen still finds every day.
    h('ul', { class: 'week' }, week.map(({ date, useMinutes, partial, awaited }, index) => h('li', {},
      h('span', {}, index === week.length - 1 ? say('week.today') : weekday(date)),
      useMinutes == null ? h('span', { class: 'quiet unknown' }, say(awaited ? 'week.awaited' : 'week.unknown')) : [
        bar(useMinutes / most),
        h('span', { class: 'line' },
          goalMinutes != null && useMinutes >= goalMinutes && [icon('tick'), h('span', { class: 'unseen' }, say('week.reached'))],
          say('minutes', { minutes: useMinutes })),
        (partial || awaited) && h('small', { class: 'quiet' }, say(awaited ? 'week.awaited' : 'week.partial')),
      ]))));
}

/** @param {number} fraction */
function bar(fraction) {
  const filled = h('span');
  filled.style.width = `${Math.round(100 * Math.min(1, fraction))}%`;
  return h('span', { class: 'bar', 'aria-hidden': 'true' }, filled);
}

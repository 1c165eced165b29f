// @ts-check
// The page's drawings. They hold no words of their own, and each has its meaning in words beside it.
import { svg } from '../shared/dom.js';
import { say } from './words.js';

const ICONS = {
  tick: 'M5 12.5l4.5 4.5L19 7.5',
  alert: 'M12 5.5v8M12 18.4v.1',
  play: 'M8 5l11 7-11 7z',
  stop: 'M6.5 6.5h11v11h-11z',
  pause: 'M9 6v12M15 6v12',
  battery: 'M3 8h15v8H3zM21 11v2',
  unplugged: 'M3 9.5a13 13 0 0 1 18 0M7 14a7.5 7.5 0 0 1 10 0M12 18.4v.1M4 4l16 16',
  voice: 'M4 10v4h3l5 4V6l-5 4zM16 9a4.5 4.5 0 0 1 0 6M19 6.5a8.5 8.5 0 0 1 0 11',
  mute: 'M4 10v4h3l5 4V6l-5 4zM16.5 9.5l5 5M21.5 9.5l-5 5',
};

/** Where each sensor sits on the left of the figure. @type {Record<string, [number, number]>} */
const PLACES = { upperarm: [104, 84], wrist: [82, 137], hand: [68, 166], sternum: [160, 88] };

/** Elbow and hand of someone seen from the side, whose shoulder is at 84, 68. */
const ARMS = {
  rest: 'L92 107L136 108',
  reach: 'L126 86L170 96',
  drink: 'L116 94L119 57',
  free: 'L124 72L150 40',
  hang: 'L86 102L88 136',
  raise: 'L124 66L164 62',
  bow: 'L96 102L104 134',
};

/** @typedef {keyof typeof ARMS} Pose */

/** @param {keyof typeof ICONS} name */
export const icon = (name) =>
  svg('svg', { class: `icon ${name}`, viewBox: '0 0 24 24', 'aria-hidden': 'true' }, svg('path', { d: ICONS[name] }));

/** The patient as in a mirror, so that their left is on the left. @param {SensorCondition[]} sensors */
export function body(sensors) {
  const label = sensors.map(({ site, condition }) => `${say(`site.${site}`)}: ${say(`condition.${condition}`)}`).join('. ');
  return svg('svg', { class: 'body', viewBox: '0 0 320 186', role: 'img', 'aria-label': `${say('sensors.picture')}. ${label}` },
    svg('circle', { class: 'skin', cx: 160, cy: 25, r: 22 }),
    svg('path', { class: 'skin', d: 'M130 52h60q14 0 10 18l-6 106q0 8-8 8h-52q-8 0-8-8l-6-106q-4-18 10-18z' }),
    svg('path', { class: 'limb', d: 'M132 63q-14 0-20 10L94 110L70 162M188 63q14 0 20 10L226 110L250 162' }),
    svg('text', { x: 50, y: 40 }, say('side.left')),
    svg('text', { x: 270, y: 40 }, say('side.right')),
    sensors.map(marker));
}

/** A sensor that is away and recording needs nothing done. @param {string} condition */
export const isWell = (condition) => condition === 'ok' || condition === 'away';

/**
 * A round tick for a sensor that is ready, and a larger square with an exclamation mark for one that is not.
 * @param {SensorCondition} sensor
 */
function marker({ site, condition }) {
  const [part, side] = site.split('-');
  const [x, y] = PLACES[part];
  const isReady = isWell(condition);
  return svg('g', { class: isReady ? 'ready' : 'trouble', transform: `translate(${side === 'right' ? 320 - x : x} ${y})` },
    isReady ? svg('circle', { r: 16 }) : svg('rect', { x: -20, y: -20, width: 40, height: 40, rx: 7 }),
    svg('path', { d: isReady ? ICONS.tick : ICONS.alert, transform: `scale(${isReady ? 1 : 1.4}) translate(-12 -12)` }));
}

/** Someone doing a step of a task. @param {Pose} pose @param {boolean} hasCup */
export function figure(pose, hasCup = false) {
  const isAtTable = ['rest', 'reach', 'drink'].includes(pose);
  const cup = pose === 'drink' ? 'translate(112 46) rotate(-35)' : 'translate(184 104)';
  return svg('svg', { class: 'figure', viewBox: '20 0 210 156', 'aria-hidden': 'true' },
    isAtTable && svg('path', { class: 'furniture', d: 'M116 120H222M208 120V153M58 84V153M58 142H104' }),
    svg('g', { transform: `translate(${isAtTable ? 0 : 28} 0)${pose === 'bow' ? ' rotate(22 80 140)' : ''}` },
      svg('circle', { class: 'skin', cx: 86, cy: 33, r: 19 }),
      svg('path', { class: 'trunk', d: `M82 72L80 ${isAtTable ? 124 : 138}` }),
      isAtTable && svg('path', { class: 'limb', d: 'M82 131L128 135V156' }),
      svg('path', { class: 'arm', d: `M84 68${ARMS[pose]}` }),
      pose === 'free' && svg('path', { class: 'motion', d: 'M140 16q32 0 36 30M170 66q-4 22-26 30' })),
    hasCup && svg('path', { class: 'cup', d: 'M-9-13h18l-2 25h-14z', transform: cup }),
    pose === 'reach' && !hasCup && svg('circle', { class: 'cup', cx: 190, cy: 104, r: 11 }));
}

/**
 * The board of nine targets, with one marked. 1 is at the top and the rest follow clockwise, to 9 in the centre.
 * @param {number} target
 */
export const board = (target) => svg('svg', { class: 'figure', viewBox: '-105 -78 210 156', 'aria-hidden': 'true' },
  Array.from({ length: 9 }, (_, index) => {
    const [angle, radius] = [(index * Math.PI) / 4, index < 8 ? 56 : 0];
    const isTarget = index + 1 === target;
    return svg('circle',
      { class: isTarget ? 'cup' : 'skin', cx: radius * Math.sin(angle), cy: -radius * Math.cos(angle), r: isTarget ? 19 : 10 });
  }));

/** What a task looks like while it is being done. @param {TaskDefinition} task */
export function taskPicture(task) {
  if (task.board) return board(task.board.target);
  return task.movement === 'drink' ? figure('drink', true) : figure(task.movement === 'free' ? 'free' : 'reach');
}

// @ts-check
// The screens that lead through a task, one step at a time, and those that end it.
import { h } from '../shared/dom.js';
import { figure, icon, taskPicture } from './pictures.js';
import { say, wordsOf } from './words.js';

/** @typedef {{ parts: Record<string, Element | false | null | undefined>, speech: string }} Screen */

const MOST_DOTS = 15;

/** @type {Record<string, import('./pictures.js').Pose | undefined>} */
const CALIBRATION_POSES = { 'stand-still': 'hang', 'raise-arm': 'raise', bow: 'bow' };

/** @param {AssessmentProgress | null} progress */
export const isAssessing = (progress) => progress != null && !['idle', 'ended'].includes(progress.step);

/** @param {CalibrationProgress | null} progress */
export const isCalibrating = (progress) => progress != null && progress.step in CALIBRATION_POSES;

/**
 * @param {AssessmentProgress} progress @param {TaskDefinition} task @param {(unable: boolean) => unknown} stop @returns {Screen}
 */
export function assessmentStep(progress, task, stop) {
  const { step, repetitions: done, repetitionsWanted: wanted, secondsLeft } = progress;
  const isMoving = step === 'move' || step === 'move-freely';
  const instruction = isMoving ? wordsOf(task).instruction : say(`step.${step}`);
  const picture = isMoving ? taskPicture(task) : figure('rest', task.movement === 'drink');
  const countdown = secondsLeft != null && h('p', { class: 'number' }, say('guide.secondsLeft', { seconds: secondsLeft }));
  const notice = step !== 'wait-for-sensor' && noticeOf(progress);
  return {
    parts: {
      ...stepParts(wordsOf(task).name, picture, instruction, progress.side),
      count: wanted ? counter(done, wanted) : countdown,
      missed: notice ? h('p', { class: 'notice' }, notice) : null,
      giveUp: h('button', { id: 'too-hard', onclick: () => stop(true) }, say('guide.tooHard')),
      stop: stopBar(stop),
    },
    speech: notice
      ? `${notice}${isMoving ? '' : ` ${instruction}`}`
      : isMoving && done > 0 ? say('guide.again', { done }) : instruction,
  };
}

/** What went wrong, and the one thing to do about it. @param {AssessmentProgress} progress */
function noticeOf({ reason, invalidReason, side }) {
  if (reason === 'wrong-arm' || invalidReason === 'wrong-arm') return say(`guide.useArm.${side}`);
  return invalidReason != null && `${say('guide.notCounted')} ${say(`advice.${invalidReason}`)}`;
}

/** @param {CalibrationProgress} progress @param {(unable: boolean) => unknown} stop @returns {Screen} */
export function calibrationStep({ step, count, countWanted }, stop) {
  const instruction = say(`calibration.${step}`);
  return {
    parts: {
      ...stepParts(say('calibration.name'), figure(CALIBRATION_POSES[step] ?? 'hang'), instruction),
      count: countWanted ? counter(count, countWanted) : null,
      stop: stopBar(stop),
    },
    speech: step === 'stand-still' || !count ? instruction : say('guide.again', { done: count }),
  };
}

/**
 * It tells what was done and never how well: the numbers are for the clinician.
 * @param {AssessmentProgress} progress @param {() => unknown} close
 */
export const assessmentResult = ({ outcome = 'interrupted', repetitions, reason }, close) => message(
  outcome === 'completed' ? 'tick' : outcome === 'sensor-lost' ? 'alert' : 'pause',
  say(`result.${outcome}.title`),
  [
    repetitions > 0 ? say('result.count', { count: repetitions }) : '',
    outcome === 'incomplete' && reason ? say(`result.why.${reason}`) : '',
    say(`result.${outcome}.text`),
  ],
  close);

/** @param {CalibrationProgress} progress @param {() => unknown} close */
export function calibrationResult({ step, failure }, close) {
  if (step === 'done') return message('tick', say('result.completed.title'), [say('calibration.done')], close);
  return failure === 'cancelled'
    ? message('pause', say('result.cancelled.title'), [say('result.cancelled.text')], close)
    : message('pause', say('result.unable.title'), [say('calibration.failed')], close);
}

/**
 * A whole screen with one thing to say.
 * @param {Parameters<typeof icon>[0]} sign @param {string} title @param {string[]} lines
 * @param {() => unknown} [close] @returns {Screen}
 */
export const message = (sign, title, lines, close) => ({
  parts: {
    message: h('section', { class: `message ${sign}` },
      h('span', { class: 'sign' }, icon(sign)), h('h1', {}, title), lines.filter(Boolean).map((line) => h('p', {}, line))),
    close: close
      && h('div', { class: 'dock' }, h('button', { id: 'close', class: 'large go', onclick: close }, say('result.close'))),
  },
  speech: [/\p{P}$/u.test(title) ? title : `${title}.`, ...lines].filter(Boolean).join(' '),
});

/** @param {string} name @param {Element} picture @param {string} instruction @param {Side} [side] */
const stepParts = (name, picture, instruction, side) => ({
  name: h('header', {}, h('h1', { class: 'small' }, name), side && h('p', { class: 'quiet' }, say(`guide.arm.${side}`))),
  step: h('section', { class: 'card step' }, picture, h('p', { class: 'instruction' }, sentences(instruction))),
});

/** One to a line, which is easier with aphasia. @param {string} text */
const sentences = (text) => text.split(/(?<=[.!?。] )/).map((sentence) => h('span', {}, sentence));

/** @param {number} done @param {number} wanted */
const counter = (done, wanted) => h('div', { class: 'counter' },
  h('p', { class: 'number' }, say('guide.count', { done, wanted })),
  wanted <= MOST_DOTS && h('p', { class: 'dots', 'aria-hidden': 'true' },
    Array.from({ length: wanted }, (_, index) => h('span', { class: index < done && 'filled' }, index < done && icon('tick')))));

/** @param {(unable: boolean) => unknown} stop */
const stopBar = (stop) => h('div', { class: 'dock' },
  h('button', { id: 'stop', class: 'large halt', onclick: () => stop(false) }, icon('stop'), say('guide.stop')));

// @ts-check
// Asks the gateway how things stand, and shows the one screen that fits.
import { find } from '../shared/dom.js';
import {
  assessmentResult, assessmentStep, calibrationResult, calibrationStep, isAssessing, isCalibrating, message,
} from './guide.js';
import { home } from './home.js';
import { allowSpeech, isMuted, mute, say, speak, useTexts } from './words.js';

const IDLE_POLL_MS = 1000, BUSY_POLL_MS = 250, PATIENCE_MS = 4000;

/** The gateway waits up to 10 s for sensors that log to begin streaming. A wait that is felt is explained. */
const START_PATIENCE_MS = 15_000, FELT_MS = 700;

/** One lost request on a home's Wi-Fi is not worth an alarm. */
const FAILURES_TO_SHOW = 2;

/** A shaky finger presses twice, and the second press must not land on the next screen's button. */
const SETTLE_MS = 700;

/** @type {PageState | undefined} */
let state;
/** What this page has seen running, and owes an ending. @type {'assessment' | 'calibration' | undefined} */
let following;
/** @type {import('./home.js').Choices} */
let choices = { wasRefused: false };
/** @type {Map<string, Element>} */
let shown = new Map();
/** @type {Promise<WakeLockSentinel | undefined> | undefined} */
let wakeLock;
let [failures, isPaired, actionsSent, isActing, lastPressAt] = [0, true, 0, false, -Infinity];

/** @param {string} path @param {object} [form] */
const request = (path, form) => fetch(`api/${path}`, {
  signal: AbortSignal.timeout(['start', 'calibrate'].includes(path) ? START_PATIENCE_MS : PATIENCE_MS),
  ...(form && { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(form) }),
});

/** @param {Response} response @param {() => boolean} isCurrent */
async function take(response, isCurrent = () => true) {
  isPaired = response.status !== 401;
  const next = response.ok ? await response.json() : state;
  if (isCurrent()) state = next;
  failures = response.status >= 500 ? failures + 1 : 0;
}

/** @param {string} path @param {object} form */
async function act(path, form = {}) {
  actionsSent++;
  isActing = true;
  try {
    const response = await request(path, form);
    await take(response);
    choices = response.status === 409 ? { ...choices, wasRefused: true } : { wasRefused: false };
  } catch {
    failures = FAILURES_TO_SHOW;
  }
  isActing = false;
  draw();
}

async function poll() {
  const sentBefore = actionsSent;
  try {
    if (!say('title')) useTexts(await (await request('text')).json());
    // An answer that set out before a press would take the screen back.
    if (!isActing) await take(await request('state'), () => actionsSent === sentBefore);
  } catch {
    failures++;
  }
  setTimeout(poll, following && !failures ? BUSY_POLL_MS : IDLE_POLL_MS);
  if (say('title')) draw();
}

/** A second press while the sensors wake would be refused as busy. @param {string} path @param {object} [form] */
async function begin(path, form) {
  if (choices.isStarting) return;
  const felt = setTimeout(() => {
    choices = { ...choices, wasRefused: false, isStarting: true };
    draw();
  }, FELT_MS);
  await act(path, form);
  clearTimeout(felt);
  choices = { ...choices, isStarting: false };
  draw();
}

/** @param {boolean} unable */
const stop = (unable) => act('stop', { unable });

function close() {
  following = undefined;
  draw();
}

/** @type {import('./home.js').HomeActions} */
const homeActions = {
  start: (task) => begin('start', { task }),
  calibrate: () => begin('calibrate'),
  turned: () => act('turned'),
  choose(task) {
    choices = { chosen: task, wasRefused: false };
    draw();
    document.getElementById('start')?.focus();
  },
  toggleVoice() {
    mute(!isMuted());
    draw();
  },
};

/** @returns {import('./guide.js').Screen} */
function screen() {
  if (!isPaired) return { ...message('alert', say('unpaired.title'), [say('unpaired.remedy')]), speech: '' };
  if (failures >= FAILURES_TO_SHOW) {
    // Spoken only during a task: a tablet by the bed should not talk when the Wi-Fi drops at night.
    const lost = message('unplugged', say('offline.title'), [say('offline.remedy'), say('offline.retry')]);
    return state && (isAssessing(state.assessment) || isCalibrating(state.calibration)) ? lost : { ...lost, speech: '' };
  }
  if (!state) return { parts: {}, speech: '' };

  const { assessment, calibration, running } = state;
  if (assessment && running && isAssessing(assessment)) {
    following = 'assessment';
    return assessmentStep(assessment, running, stop);
  }
  if (calibration && isCalibrating(calibration)) {
    following = 'calibration';
    return calibrationStep(calibration, stop);
  }
  if (following === 'assessment' && assessment) {
    return assessmentResult({ ...assessment, outcome: assessment.outcome ?? undefined }, close);
  }
  if (following === 'calibration' && calibration) return calibrationResult(calibration, close);
  return { parts: home(state, choices, homeActions), speech: '' };
}

/** A part that has not changed stays as it is, so that a button is never swapped under a finger. */
function draw() {
  const { parts, speech } = screen();
  const [main, focused] = [find('main'), document.activeElement?.id];
  const isNewScreen = Object.keys(parts)[0] !== shown.keys().next().value;
  shown = new Map(Object.entries(parts).flatMap(([name, part]) => {
    const old = shown.get(name);
    return part ? [[name, old?.isEqualNode(part) ? old : part]] : [];
  }));
  const wanted = [...shown.values()];
  for (const child of [...main.children]) if (!wanted.includes(child)) child.remove();
  wanted.forEach((part, index) => main.children[index] === part || main.insertBefore(part, main.children[index] ?? null));

  if (isNewScreen) scrollTo(0, 0);
  const toFocus = isNewScreen ? main.querySelector('.dock button') : focused && document.getElementById(focused);
  if (toFocus instanceof HTMLElement) toFocus.focus({ preventScroll: true });
  keepAwake('stop' in parts);
  speak(speech);
}

/** Nobody touches the screen during a task. Browsers allow this only over TLS or on loopback. @param {boolean} isWanted */
function keepAwake(isWanted) {
  if (isWanted) {
    wakeLock ??= navigator.wakeLock?.request('screen').catch(() => undefined);
  } else {
    wakeLock?.then((lock) => lock?.release());
    wakeLock = undefined;
  }
}

addEventListener('click', (event) => {
  if (!(event.target instanceof Element && event.target.closest('button'))) return;
  if (event.timeStamp - lastPressAt < SETTLE_MS) event.stopPropagation();
  else lastPressAt = event.timeStamp;
}, { capture: true });
addEventListener('click', allowSpeech, { capture: true, once: true });
poll();

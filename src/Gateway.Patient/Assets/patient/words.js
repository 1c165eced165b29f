// @ts-check
// Every word that the page shows or speaks comes through here, from text.json or its translation.
import { fill, find } from '../shared/dom.js';

const MUTED = 'muted';

/** @type {Record<string, string>} */
let texts = {};
let lastSpoken = '';

/** @param {Record<string, string>} loaded */
export function useTexts(loaded) {
  texts = loaded;
  Object.assign(document.documentElement, { lang: texts.language, dir: texts.direction });
  document.title = texts.title;
}

/** @param {string} key @param {Record<string, string | number>} blanks */
export const say = (key, blanks = {}) =>
  (texts[key] ?? '').replace(/\{(\w+)\}/g, (_, name) => blanks[name].toLocaleString(texts.language));

/** @param {string} date */
export const weekday = (date) => new Date(date).toLocaleDateString(texts.language, { weekday: 'short', timeZone: 'UTC' });

/** A task that a clinic has defined keeps the clinic's own words. @param {TaskDefinition} task */
export function wordsOf({ id, name, instruction, board }) {
  if (!board) {
    return {
      name: say(`task.${id}.name`) || name,
      prepare: say(`task.${id}.prepare`),
      instruction: say(`task.${id}.instruction`) || instruction,
    };
  }
  const blanks = { place: say(`board.place.${board.target}`), distance: say(`board.${board.distance}`) };
  return {
    name: say(`board.${board.action}.name`, blanks),
    prepare: say('board.prepare'),
    instruction: say(`board.${board.action}.instruction`, blanks),
  };
}

export const isMuted = () => localStorage.getItem(MUTED) === 'true';

/** @param {boolean} muted */
export const mute = (muted) => localStorage.setItem(MUTED, String(muted));

/** iOS lets a page speak only after it has done so during a press. */
export const allowSpeech = () => window.speechSynthesis?.speak(new SpeechSynthesisUtterance(''));

/** Says a sentence once, aloud and to a screen reader, cutting short whatever came before. @param {string} sentence */
export function speak(sentence) {
  if (sentence === lastSpoken) return;
  lastSpoken = sentence;
  fill(find('#spoken'), sentence);
  if (!('speechSynthesis' in window)) return;
  speechSynthesis.cancel();
  if (sentence && !isMuted()) {
    speechSynthesis.speak(Object.assign(new SpeechSynthesisUtterance(sentence), { lang: texts.language, rate: 0.9 }));
  }
}

// @ts-check
import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['**/vendor/', '**/bin/', '**/obj/', 'artifacts/'] },
  js.configs.recommended,
  {
    files: ['src/**/*.js'],
    languageOptions: { globals: { ...globals.browser, uPlot: 'readonly' } },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'prefer-const': 'error',
      // Pages are built from nodes, so that text from a gateway or a user can never become markup.
      'no-restricted-properties': [
        'error', { property: 'innerHTML' }, { property: 'outerHTML' }, { property: 'insertAdjacentHTML' },
      ],
    },
  },
];

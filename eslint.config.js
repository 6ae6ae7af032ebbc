import {readdirSync, readFileSync} from 'node:fs';

import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

const page = 'src/report/page';
/** The report's scripts share one scope. tsc checks that each name is defined; here they count as used. */
const sharedNames = readdirSync(page).filter((name) => name.endsWith('.js')).flatMap((name) => {
  const declarations = readFileSync(`${page}/${name}`, 'utf8').matchAll(/^(?:const|class|function) (\w+)/gm);
  return [...declarations].map((match) => match[1]);
});

export default [
  {ignores: ['build*/']},
  js.configs.recommended,
  ...typescript.configs.recommended.map((config) => ({...config, files: ['**/*.ts']})),
  {rules: {'eqeqeq': 'error', 'no-var': 'error', 'prefer-const': 'error', 'max-len': ['error', 120]}},
  {files: ['**/*.js'], ignores: [`${page}/*`], languageOptions: {globals: globals.node}},
  {files: ['tests/web/*'], languageOptions: {globals: globals.browser}},
  {
    files: [`${page}/*.js`],
    languageOptions: {
      sourceType: 'script',
      globals: {...globals.browser, ...Object.fromEntries(sharedNames.map((name) => [name, 'readonly']))},
    },
    rules: {'no-redeclare': ['error', {builtinGlobals: false}], 'no-unused-vars': ['error', {vars: 'local'}]},
  },
];

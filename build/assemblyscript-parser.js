// Lets ESLint read AssemblyScript, whose decorators on functions and constants are errors in TypeScript.
import typescript from 'typescript-eslint';

const DECORATORS = /(?<=^[ \t]*)(?:@[\w.]+(?:\([^)\n]*\))?[ \t]*)+/gm;

export const assemblyScriptParser = {
  meta: { name: 'assemblyscript-parser' },
  parseForESLint(text, options) {
    // Blanks of the same length keep every reported position right.
    const undecorated = text.replace(DECORATORS, (decorators) => ' '.repeat(decorators.length));
    return typescript.parser.parseForESLint(undecorated, options);
  },
};

// Binaryen inlines any function that has one caller. That would join all the specialised row loops into one function,
// which an engine compiles as a whole, twice, even if a solve needs only one of them.
import binaryen from 'assemblyscript/binaryen';
import { Transform } from 'assemblyscript/transform';

export default class KeepApartTransform extends Transform {
  afterCompile(module) {
    binaryen.setPassArgument('no-inline', 'assembly/*rows/*Rows<*');
    module.runPasses(['no-inline']);
  }
}

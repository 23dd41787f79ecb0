// Describes the records, enums and `@inline` integers that files in assembly/ export, as TypeScript.
// So src/ takes every offset from the compiler, and none is copied by hand.
import { CommonFlags, ElementKind } from 'assemblyscript';

/** A record is its size, and the offset of each field, in bytes. */
function recordOf(prototype, resolver) {
  const record = resolver.resolveClass(prototype, null);
  const fields = [...(record.members?.values() ?? [])].filter((member) => member.isField);
  const offsets = fields.map(({ name }) => [name, record.offsetof(name)]);
  return { BYTES: record.nextMemoryOffset, ...Object.fromEntries(offsets) };
}

function enumOf({ declaration: { name, values } }) {
  if (values.some(({ initializer }) => initializer)) throw new Error(`${name.text} must count from 0`);
  return Object.fromEntries(values.map((value, index) => [value.name.text, index]));
}

function describe(element, resolver) {
  if (element.kind === ElementKind.ClassPrototype) return recordOf(element, resolver);
  if (element.kind === ElementKind.Enum) return enumOf(element);
  if (element.kind === ElementKind.Global && element.is(CommonFlags.Inlined))
    return globalThis.i64_low(element.constantIntegerValue);
  return undefined;
}

export default class LayoutTransform {
  source = '';

  afterInitialize(program) {
    this.compiled = program;
  }

  afterCompile() {
    const { filesByName, resolver } = this.compiled;
    for (const { source, exports } of filesByName.values()) {
      if (source.isLibrary) continue;
      for (const [name, element] of exports ?? []) {
        const value = describe(element, resolver);
        if (value !== undefined) this.source += `export const ${name} = ${JSON.stringify(value)} as const;\n`;
      }
    }
  }
}

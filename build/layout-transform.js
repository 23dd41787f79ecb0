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

function enumOf({ declaration }) {
  let value = -1;
  return Object.fromEntries(
    declaration.values.map(({ name, initializer }) => {
      value = initializer ? globalThis.i64_low(initializer.value) : value + 1;
      return [name.text, value];
    }),
  );
}

function describe(element, resolver) {
  if (element.kind === ElementKind.ClassPrototype && !element.is(CommonFlags.Generic))
    return recordOf(element, resolver);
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
    const described = new Map();
    for (const { source, exports } of filesByName.values()) {
      if (source.isLibrary) continue;
      for (const [name, element] of exports ?? []) {
        const value = describe(element, resolver);
        if (value === undefined || described.get(name) === element) continue;
        if (described.has(name)) throw new Error(`two files in assembly/ export ${name}`);
        described.set(name, element);
        this.source += `export const ${name} = ${JSON.stringify(value)} as const;\n`;
      }
    }
  }
}

// What the schema of a problem file is built from.
// Unlike the full zod, its mini edition writes nothing into the settings that all of an application's zods share.
import * as z from 'zod/mini';
import { compileExpression } from './expression/compile.js';
import { ExpressionError } from './expression/syntax.js';
import { suggestName } from './nearest-name.js';

/** What problem.schema.json tells editors besides types. */
export const annotations = z.registry<z.core.JSONSchemaMeta>();

export function annotated<Schema extends z.ZodMiniType>(
  schema: Schema,
  annotation: z.core.JSONSchemaMeta,
): Schema {
  // A copy, since one schema may serve under several keys.
  const copy = schema.clone();
  annotations.add(copy, annotation);
  return copy;
}

export function required<Schema extends z.ZodMiniType>(schema: Schema, description: string): Schema {
  return annotated(schema, { description });
}

export function optional<Schema extends z.ZodMiniType>(
  schema: Schema,
  description: string,
): z.ZodMiniOptional<Schema> {
  return annotated(z.optional(schema), { description });
}

/** An object whose unknown keys each get a suggestion, on a line of their own. */
export function keys<Shape extends z.core.$ZodShape>(shape: Shape): z.ZodMiniObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys.map((key) => `unknown key; ${suggestName(key, Object.keys(shape))}`).join('\n')
        : undefined,
  });
}

/**
 * An object among alternatives. A value with none of its `telling` keys is reported as being of another type, so that messages
 * speak of the alternative that the author meant.
 * @param name What messages call it, such as `an image`.
 */
export function recognisedAs<Schema extends z.ZodMiniObject>(
  name: string,
  object: Schema,
  telling: readonly string[] = Object.keys(object.shape),
): Schema {
  const check = z.check((payload) => {
    const { value: input } = payload;
    if (Object.keys(input ?? {}).some((key) => telling.includes(key))) return;
    payload.issues.splice(0, Infinity, { code: 'invalid_type', expected: name, input });
  });
  check._zod.def.when = (): boolean => true;
  return object.check(check);
}

/** An alternative that zod must not take for the intended one merely because all its faults are unknown keys. */
export function lastResort<Schema extends z.ZodMiniType>(schema: Schema): Schema {
  return schema.check(z.check((payload) => void (payload.aborted = payload.issues.length > 0)));
}

/** A number or an expression, each turned into a value. */
export function formula<Value>(
  compile: (text: string) => Value,
  fromNumber: (value: number) => Value,
): z.ZodMiniType<Value, number | string> {
  const read = z.transform((input: number | string, context): Value => {
    try {
      return typeof input === 'number' ? fromNumber(input) : compile(input);
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      context.issues.push({ code: 'custom', input, message: error.message, params: { index: error.index } });
      return z.NEVER;
    }
  });
  return z.pipe(z.union([z.number(), z.string()]), read);
}

export function perPhase<Value>(value: z.ZodMiniType<Value>): z.ZodMiniType<Value | Value[]> {
  return z.union([value, z.array(value).check(z.minLength(1, 'the list is empty'))]);
}

export function perAxis<Value>(value: z.ZodMiniType<Value>): z.ZodMiniType<Value[]> {
  const error = 'expected 2 or 3 entries, one per axis';
  return z.array(value).check(z.minLength(2, error), z.maxLength(3, error));
}

export const constant = formula((text) => Number(compileExpression(text, [])), Number);

import { expect, it } from 'vitest';
import { Scopes } from '../../src/runtime/scopes.js';

function tracked() {
  const scopes = new Scopes();
  const released = [];
  return { scopes, released, make: (name) => scopes.adopt({ release: () => released.push(name) }) };
}

it('releases what a scope made, and passes what it returns to the scope around it', () => {
  const { scopes, released, make } = tracked();
  scopes.run(() => {
    scopes.run(() => {
      make('temporary');
      return {
        list: [make('listed')],
        instance: new (class {
          holds = make('held');
        })(),
      };
    });
    expect(released).toEqual(['temporary']);
  });
  expect(released).toEqual(['temporary', 'listed', 'held']);
});

it('releases on an error too, but never what is kept or was made outside', () => {
  const { scopes, released, make } = tracked();
  const outside = make('outside');
  expect(() =>
    scopes.run(() => {
      scopes.run(() => [outside, scopes.keep(make('kept')), make('temporary')]);
      throw new Error('stop');
    }),
  ).toThrow('stop');
  expect(released).toEqual(['temporary']);
});

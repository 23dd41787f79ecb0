// The boxes and bases of coarse elements, on the ranks that they have moved to.
import { Agglomerates } from '../../mesh/agglomeration.js';
import { OUTSIDE } from '../../mesh/elements.js';
import { Box } from '../../mesh/grid.js';
import { ElementBasis } from '../../runtime/layouts.generated.js';
import { ElementBases } from '../../space/element-bases.js';
import { Space } from '../../space/space.js';
import type { Layout } from '../layout.js';
import type { Route } from '../route.js';

/** `size` numbers for each element of the new layout, or zeros for a ghost. `back` leads from that layout to the old one. */
export function movedRecords(records: Float64Array, size: number, layout: Layout, back: Route): Float64Array {
  const arrived = new Float64Array(size * layout.count);
  layout.world.meet();
  back.addBack(arrived, records, size);
  return arrived;
}

/** Those of the first `count` elements. Ghosts need none, and get the unit box. */
export function movedBases(
  { store, space, own }: ElementBases,
  count: number,
  layout: Layout,
  back: Route,
): ElementBases {
  const { heap } = store;
  const [records, box] = [new Float64Array(6 * count), new Box()];
  for (let element = 0; element < count; element++) {
    space.elements.box(element, box);
    records.set(box.lower, 6 * element);
    records.set(box.width, 6 * element + 3);
  }
  const boxes = movedRecords(records, 6, layout, back).fill(1, 6 * layout.owned);
  const elements = Object.assign(
    new Agglomerates(space.elements, new Int32Array(space.elements.count).fill(OUTSIDE), layout.count),
    {
      box(element: number, target: Box): Box {
        for (let axis = 0; axis < 3; axis++) {
          target.lower[axis] = boxes[6 * element + axis];
          target.width[axis] = boxes[6 * element + 3 + axis];
        }
        return target;
      },
    },
  );

  const bytes = ElementBasis.BYTES + 8 * space.cutModes.length ** 2;
  const irregular = back.carryBack(
    [...own].flatMap(([element, record]) =>
      element < count ? { element, words: heap.words(record, bytes / 4).slice() } : [],
    ),
  );
  const bases = new ElementBases(
    store,
    new Space(elements, space.basis),
    irregular.map(({ element }) => element),
  );
  for (const { element, words } of irregular) {
    const record = heap.words(bases.own.get(element)!, words.length);
    // The family's record is at another address here.
    words[ElementBasis.family / 4] = record[ElementBasis.family / 4];
    record.set(words);
  }
  return bases;
}

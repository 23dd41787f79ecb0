/** Disjoint sets of the integers below `count`. A set's representative is its least member. */
export class UnionFind {
  private readonly parent: Int32Array;

  constructor(count: number) {
    this.parent = new Int32Array(count);
    for (let member = 0; member < count; member++) this.parent[member] = member;
  }

  find(member: number): number {
    const { parent } = this;
    while (parent[member] !== member) member = parent[member] = parent[parent[member]];
    return member;
  }

  join(a: number, b: number): void {
    const first = this.find(a);
    const second = this.find(b);
    this.parent[Math.max(first, second)] = Math.min(first, second);
  }

  /** Numbers the sets in order of their least members. */
  label(): { labels: Int32Array; count: number } {
    const labels = new Int32Array(this.parent.length);
    let count = 0;
    for (let member = 0; member < labels.length; member++) {
      const root = this.find(member);
      labels[member] = root === member ? count++ : labels[root];
    }
    return { labels, count };
  }
}

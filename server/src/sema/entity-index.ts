import { compareEntities } from "./entities";
import type { Entity } from "./model";

interface Bucket {
  name: string;
  entities: Entity[];
  sorted: boolean;
}

const NONE: readonly Entity[] = [];

/** Sets of entities by name, each given out in one fixed order. */
export class EntityIndex {
  private readonly buckets = new Map<string, Bucket>();

  /** Returns the one string that the index keeps for this name, with which later look-ups are quicker. */
  add(name: string, entity: Entity): string {
    const bucket = this.buckets.get(name);
    if (!bucket) {
      this.buckets.set(name, { name, entities: [entity], sorted: true });
      return name;
    }
    bucket.entities.push(entity);
    bucket.sorted = false;
    return bucket.name;
  }

  delete(name: string, entity: Entity): void {
    const entities = this.buckets.get(name)?.entities;
    const index = entities?.lastIndexOf(entity) ?? -1;
    if (!entities || index < 0) return;
    entities.splice(index, 1);
    if (entities.length === 0) this.buckets.delete(name);
  }

  get(name: string): readonly Entity[] {
    const bucket = this.buckets.get(name);
    if (bucket?.sorted === false) {
      bucket.entities.sort(compareEntities);
      bucket.sorted = true;
    }
    return bucket?.entities ?? NONE;
  }
}

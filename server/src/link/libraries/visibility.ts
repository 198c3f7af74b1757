/** What the source and the compiler's flags say of whether a definition leaves its executable or shared library. */
import { isInNamespaceWithVisibility } from "../../sema/attributes";
import type { Entity, Unit } from "../../sema/model";
import { has, Is } from "../../syntax/facts";
import type { LinkedIndex } from "../linked-index";

export class Visibility {
  private readonly pragmas = new Map<Unit, boolean>();

  constructor(private readonly index: LinkedIndex) {}

  /** Whether it certainly has hidden visibility in each of these units. */
  isHidden(definition: Entity, units: Iterable<Unit> = definition.placement.units): boolean {
    if (this.declarationsOf(definition).some(({ declaration }) => has(declaration, Is.Hidden))) return true;
    const bearers = this.bearersOf(definition);
    if (bearers.some(({ declaration }) => has(declaration, Is.Visible | Is.Uncertain))) return false;
    if (bearers.some(({ declaration }) => has(declaration, Is.Hidden))) return true;
    if ([...units].some((unit) => !unit.request.flags.hiddenVisibility)) return false;
    return !bearers.some(isInNamespaceWithVisibility) && !this.hasPragma(definition.placement.home);
  }

  /** Whether one of its declarations, or a class around it, has one of these attributes. */
  isMarked(entity: Entity, anyOf: Is): boolean {
    return this.bearersOf(entity).some(({ declaration }) => has(declaration, anyOf));
  }

  private declarationsOf(entity: Entity): Entity[] {
    return [entity, ...this.index.symbols.redeclarationsOf(entity).map((other) => other.entity)];
  }

  private bearersOf(entity: Entity): Entity[] {
    const { identity, table } = this.index;
    const bearers = this.declarationsOf(entity);
    for (let owner = identity.classOf(entity); owner; owner = identity.classOf(owner))
      bearers.push(...table.named(owner.qualifiedName));
    return bearers;
  }

  private hasPragma(unit: Unit): boolean {
    let answer = this.pragmas.get(unit);
    answer ??= unit.visits.some(({ file }) => this.index.files.read(file)?.includes("GCC visibility"));
    this.pragmas.set(unit, answer);
    return answer;
  }
}

/** GNU ld reads a static library once, so one that stands before a library that needs it can fail the link. */
import { fileOf, offsetOf } from "../../sema/entities";
import type { Entity, Program, Unit } from "../../sema/model";
import { overlaps } from "../../sema/overlap";
import { spellsName } from "../../sema/screens/words";
import { isSourceFile } from "../../workspace/file-kinds";
import type { PlacedDoubt } from "../doubt";
import type { LinkedIndex } from "../linked-index";

interface Archive {
  name: string;
  members: Set<Unit>;
}

/** The list of programs outlasts most edits. */
const archivesByProgram = new WeakMap<Program, Archive[]>();

export class ArchiveOrder {
  private readonly backwardNeeds = new Map<string, Entity | undefined>();

  constructor(private readonly index: LinkedIndex) {}

  *doubtsOf(program: Program): Generator<PlacedDoubt> {
    const archives = archivesOf(program);
    for (const [position, earlier] of archives.entries()) {
      for (const later of archives.slice(position + 1)) {
        const key = `${earlier.name}\0${later.name}`;
        if (!this.backwardNeeds.has(key)) this.backwardNeeds.set(key, this.findNeed(later, earlier));
        const needed = this.backwardNeeds.get(key);
        if (needed)
          yield {
            file: fileOf(needed),
            offset: offsetOf(needed),
            reason: `${later.name} may need \`${needed.qualifiedName}\` from ${earlier.name}, which stands before it on the link line.`,
            remedy: `Make ${later.name} link ${earlier.name}.`,
          };
      }
    }
  }

  /** Something that a source of `user` names, and that only `definer` defines. It starts from the smaller of the two. */
  private findNeed(user: Archive, definer: Archive): Entity | undefined {
    const { table, symbols } = this.index;
    const start = user.members.size < definer.members.size ? user : definer;
    const placements = new Set([...start.members].flatMap(({ visitOf }) => [...visitOf.keys()]));
    const isIn = ({ placement }: Entity, { members }: Archive): boolean => overlaps(placement.units, members);
    for (const { file, symbols: declared } of placements) {
      if (start === definer && !isSourceFile(file)) continue;
      for (const entity of declared) {
        if (start === user && entity.declaration.body) continue;
        const namesakes = table.named(entity.qualifiedName);
        const definitions = namesakes.filter((each) => isIn(each, definer) && symbols.isStrongDefinition(each));
        if (definitions.length === 0 || namesakes.some((each) => isIn(each, user) && symbols.isDefinition(each)))
          continue;
        const seen = namesakes.find((each) => isIn(each, user) && isNamedInSource(each, user));
        if (seen) return seen;
      }
    }
    return undefined;
  }
}

function isNamedInSource(entity: Entity, { members }: Archive): boolean {
  return [...entity.placement.units].some((unit) => {
    const own = members.has(unit) ? unit.visits[0]?.placement : undefined;
    return own !== undefined && spellsName(own, entity);
  });
}

/** In the order of the link line. */
function archivesOf(program: Program): Archive[] {
  let archives = archivesByProgram.get(program);
  if (archives) return archives;
  const byName = new Map<string, Archive>();
  for (const [unit, name] of program.units) {
    if (name === undefined) continue;
    if (!byName.has(name)) byName.set(name, { name, members: new Set() });
    byName.get(name)?.members.add(unit);
  }
  archivesByProgram.set(program, (archives = [...byName.values()]));
  return archives;
}

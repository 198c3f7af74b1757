/** What the linker does with a static library: it takes a member only to supply a symbol that is still undefined. */
import { P } from "../preprocess/spellings";
import { has, Is } from "../syntax/facts";
import { readName } from "../syntax/names";
import { isSourceFile } from "../workspace/file-kinds";
import { compareUnits } from "./entities";
import type { LinkedIndex } from "./linked-index";
import type { Entity, Program, Unit } from "./model";

export class Archives {
  private readonly taken = new Map<Program, Map<Unit, boolean>>();

  constructor(private readonly index: LinkedIndex) {}

  /** A member that is surely left out: the program compiles the same file itself, or has a `main` of its own. */
  isReplaced(unit: Unit, program: Program): boolean {
    if (program.units.get(unit) === undefined) return false;
    const isOwn = (other: Unit): boolean => program.units.has(other) && program.units.get(other) === undefined;
    const { table } = this.index;
    if (table.placementsOf(unit.file).some(({ units }) => [...units].some(isOwn))) return true;
    const mains = table.named("main").filter(({ declaration }) => declaration.body);
    return (
      mains.some(({ placement }) => placement.units.has(unit)) &&
      mains.some(({ placement }) => [...placement.units].some(isOwn))
    );
  }

  /** Whether a unit is surely linked: it is in no archive, or linked code uses something that it alone defines. */
  isTaken(unit: Unit, program: Program): boolean {
    let answers = this.taken.get(program);
    if (!answers) this.taken.set(program, (answers = new Map()));
    let answer = answers.get(unit);
    if (answer === undefined) answers.set(unit, (answer = this.isNeededByOwnUnits(unit, program)));
    return answer;
  }

  /** The definitions in a unit's source files of which a program may hold only one. */
  strongDefinitionsOf(unit: Unit): Entity[] {
    return [...unit.visitOf.keys()]
      .filter(({ file }) => isSourceFile(file))
      .flatMap(({ symbols }) => symbols.filter((entity) => this.index.symbols.isStrongDefinition(entity, unit)));
  }

  private isNeededByOwnUnits(unit: Unit, program: Program): boolean {
    const needed = new Set([unit]);
    for (const member of needed) {
      if (program.units.get(member) === undefined) return true;
      if (needed.size > MOST_MEMBERS_FOLLOWED) break;
      const users = this.strongDefinitionsOf(member).flatMap((definition) => this.usersOf(definition, program, needed));
      if (users.some((user) => program.units.get(user) === undefined)) return true;
      for (const user of users.sort(compareUnits)) needed.add(user);
    }
    return false;
  }

  /** The units that need a definition, if it is the program's only one. */
  private usersOf(definition: Entity, program: Program, known: ReadonlySet<Unit>): Unit[] {
    const { symbols } = this.index;
    const unitsOf = ({ placement }: Entity): Unit[] => [...placement.units].filter((unit) => program.units.has(unit));
    const others = symbols
      .candidatesFor(definition)
      .filter((other) => other !== definition && symbols.compare(definition, other) !== "different");
    if (others.some((other) => symbols.isDefinition(other) && unitsOf(other).length > 0)) return [];
    return others.flatMap((declared) =>
      unitsOf(declared).filter((unit) => !known.has(unit) && this.uses(unit, declared)),
    );
  }

  /** Whether an external function of the unit's own file names a declaration, and can mean no other. */
  private uses(unit: Unit, declared: Entity): boolean {
    const { placement } = unit.visits[0];
    const word = declared.placement.tokens.at(declared.declaration.nameAt);
    if (!placement?.tokens.spellings.includes(word) || has(declared.declaration, Is.Weak)) return false;
    const { tokens } = placement;
    return placement.symbols.some((user) => {
      const { body } = user.declaration;
      const at = body ? tokens.find(word, body) : -1;
      if (at < 0 || !this.index.symbols.isStrongDefinition(user, unit)) return false;
      let start = at;
      while (tokens.at(start - 1) === P.scope && tokens.isName(start - 2)) start -= 2;
      const isElsewhere = [P.dot, P.arrow].includes(tokens.at(start - 1));
      if (isElsewhere || /^(sizeof|decltype|noexcept)$/.test(tokens.text(start - 2))) return false;
      const name = readName(tokens, start, true);
      const found = name && this.index.lookup.resolve(name, { entity: user, at, unit }, "any");
      return (
        found?.kind === "entities" &&
        !found.doubtful &&
        found.entities.every((each) => this.index.symbols.compare(each, declared) === "same")
      );
    });
  }
}

/** Beyond this the answer is "not surely", which only makes an error a warning. */
const MOST_MEMBERS_FOLLOWED = 64;

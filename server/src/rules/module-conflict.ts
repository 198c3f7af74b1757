import type { LinkedIndex } from "../link/linked-index";
import { Modules } from "../link/modules";
import type { Export } from "../link/modules";
import { compareEntities, fileOf } from "../sema/entities";
import type { Entity, Unit } from "../sema/model";
import { namesHolding, nameWordOf } from "../sema/screens/words";
import { moduleLineOf } from "../sema/modules";
import { someType } from "../sema/types/type";
import { contains } from "../syntax/facts";
import type { Span } from "../syntax/tokens";
import { addTo } from "../workspace/collections";
import { shortName } from "./phrases";
import type { Fault, Rule } from "./rule";

export const moduleConflict: Rule = {
  info: {
    id: "module-conflict",
    summary: "Two C++20 modules export the same function or variable, and one unit imports both.",
    severity: "error",
    explanation:
      "A module is not a namespace: what it exports joins the importer's scope under its own name. Two exports with one " +
      "name and the same parameters cannot be told apart there, so the compiler rejects any use of that name. While the " +
      "unit does not use it, this is a warning.\n\n" +
      "Rename one, put each in a namespace of its own, or let one module export it and the other `export import` that module.",
    silentOn:
      'Overloads, names that are not exported, one function reached through partitions or re-exports, and what stands in `extern "C++"`.',
    bad: {
      "metric.cppm": "export module metric;\nexport int to_mm(int length) { return length * 10; }\n",
      "imperial.cppm": "export module imperial;\nexport int to_mm(int length) { return length * 25; }\n",
      "main.cpp": "import metric;\nimport imperial;\nint main() { return to_mm(0); }\n",
    },
    good: {
      "metric.cppm":
        "export module metric;\nexport namespace metric {\nint to_mm(int length) { return length * 10; }\n}\n",
      "imperial.cppm":
        "export module imperial;\nexport namespace imperial {\nint to_mm(int length) { return length * 25; }\n}\n",
      "main.cpp": "import metric;\nimport imperial;\nint main() { return metric::to_mm(0); }\n",
    },
    fixes: [],
  },

  checkUnit(unit, index) {
    if (!moduleLineOf(unit)) return [];
    const { faults } = index.service(ModuleConflicts);
    return faults.filter(({ subject, others = [] }) =>
      [subject, ...others].some((each) => each && fileOf(each) === unit.file),
    );
  },
};

/** Any unit may be the importer, so all are looked at, once, and only in a workspace that has a module. */
class ModuleConflicts {
  readonly faults: Fault[] = [];

  constructor(index: LinkedIndex) {
    for (const importer of index.units) {
      const byName = new Map<string, Export[]>();
      const exports = index.service(Modules).exportsSeenBy(importer);
      for (const each of exports.sort((a, b) => compareEntities(a.entity, b.entity))) {
        const name = each.entity.qualifiedName;
        addTo(byName, name, each);
      }
      for (let namesakes of byName.values()) {
        while (namesakes.length > 1) {
          const [first] = namesakes;
          const alike = namesakes.filter((each) => each === first || isSameSignature(first.entity, each.entity, index));
          const rivals = alike.filter(
            (each, i) => i > 0 && alike.findIndex(({ module }) => module === each.module) === i,
          );
          if (rivals.length > 0) this.faults.push(report(importer, first, rivals, index));
          namesakes = namesakes.filter((each) => !alike.includes(each));
        }
      }
    }
  }
}

/** A class that a module defines is not the class of that name in another module. */
function isSameSignature(a: Entity, b: Entity, { identity, types }: LinkedIndex): boolean {
  const takesOwnClass = (entity: Entity): boolean => {
    const type = types.of(entity);
    const parameters = type.kind === "function" ? type.parameters : [];
    return parameters.some((parameter) =>
      someType(parameter, (part) => part.kind === "class" && part.entity.placement === entity.placement),
    );
  };
  return identity.compareSignatures(a, b) === "same" && !(takesOwnClass(a) && takesOwnClass(b));
}

/** The first place in the importer's own file where the name can mean nothing else. */
function firstUse({ visits: [{ placement }] }: Unit, exported: Entity, index: LinkedIndex): Span | undefined {
  if (!placement) return undefined;
  for (const { at, name } of namesHolding(placement, nameWordOf(exported))) {
    const entity = placement.entities.findLast(({ declaration }) => contains(declaration, at));
    if (!entity || entity.declaration.nameAt === at) continue;
    const found = index.lookup.resolve(name, { entity, at }, "any");
    const isImported = (each: Entity): boolean => each.exported && each.placement !== placement;
    if (found.kind === "entities" && found.entities.includes(exported) && found.entities.every(isImported))
      return index.tokenSpan(placement.tokens, at);
  }
  return undefined;
}

function report(importer: Unit, first: Export, rivals: Export[], index: LinkedIndex): Fault {
  const use = firstUse(importer, first.entity, index);
  const effect = use ? "so the compiler will reject its use there" : "so any use of it there will be ambiguous";
  return {
    rule: "module-conflict",
    severity: use ? "error" : "warning",
    symbol: index.identity.spell(first.entity),
    message: `The modules \`${first.module}\` and \`${rivals[0].module}\` both export ${shortName(first.entity, index)}, and ${index.fileLabel(importer.file)} imports both, ${effect}. Rename one, or give each its own namespace.`,
    at: index.nameSpan(first.entity),
    related: [
      ...rivals.map(({ entity, module }) => ({
        ...index.nameSpan(entity),
        message: `\`${module}\` exports it too`,
        conflicting: true,
      })),
      ...[first, ...rivals].map(({ module, through: { placement, declaration } }) => ({
        ...index.rangeSpan(placement.tokens, declaration),
        message: `\`${module}\` is imported here`,
      })),
      ...(use ? [{ ...use, message: "this use is ambiguous" }] : []),
    ],
    programs: importer.programs,
    subject: first.entity,
    others: rivals.map(({ entity }) => entity),
  };
}

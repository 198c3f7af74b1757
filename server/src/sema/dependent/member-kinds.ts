/** Evidence of what a dependent member will turn out to be, from the classes that have one of its name. */
import type { FrontEnd } from "../front-end";
import { isStandardName, standardMemberKind } from "../known/standard-templates";
import type { MemberKind } from "../known/standard-templates";
import type { Entity, Place } from "../model";
import { declaresType } from "../names/found";
import { Kinds } from "./meaning";
import type { Meaning } from "./meaning";

export interface Evidence {
  /** All that a member of this name was seen to be. */
  kinds: Kinds;
  /** It comes from the very template that the member is looked up in, and not from any class with such a member. */
  isDirect: boolean;
}

const STANDARD_KINDS: Record<MemberKind, Kinds> = {
  type: Kinds.Type,
  "type-template": Kinds.Type | Kinds.Template,
  value: Kinds.Value,
  function: Kinds.Function,
};

export function standardMemberKinds(name: string): Kinds {
  const kind = standardMemberKind(name);
  return kind ? STANDARD_KINDS[kind] : Kinds.None;
}

export function isOnlyType({ kinds }: Evidence): boolean {
  return (kinds & ~Kinds.Template) === Kinds.Type;
}

export function isLikelyValue({ kinds, isDirect }: Evidence, name: string): boolean {
  return (
    (kinds & Kinds.Value) !== 0 && (isDirect ? (kinds & Kinds.Type) === 0 : standardMemberKinds(name) === Kinds.Value)
  );
}

export class MemberKinds {
  private readonly byName = new Map<string, Kinds>();

  constructor(private readonly index: FrontEnd) {}

  of(scope: Meaning, name: string, place: Place): Evidence {
    const direct = this.directly(scope, name, place);
    return direct !== Kinds.None ? { kinds: direct, isDirect: true } : { kinds: this.anywhere(name), isDirect: false };
  }

  /** A class's own name counts, as it is a member of the classes that derive from it. */
  isEverType(name: string): boolean {
    const isClass = ({ declaration }: Entity): boolean => declaration.kind === "class";
    return (this.anywhere(name) & Kinds.Type) !== 0 || this.index.table.outsideClassesNamed(name).some(isClass);
  }

  private anywhere(name: string): Kinds {
    let kinds = this.byName.get(name);
    if (kinds === undefined)
      this.byName.set(name, (kinds = kindsOf(this.index.table.classMembersNamed(name)) | standardMemberKinds(name)));
    return kinds;
  }

  /** What the member is in the primary template and in each specialisation. */
  directly(scope: Meaning, name: string, place: Place): Kinds {
    if (scope.kind !== "dependent") return Kinds.None;
    if (scope.outsideName) return isStandardName(scope.outsideName) ? standardMemberKinds(name) : Kinds.None;
    if (!scope.declared) return Kinds.None;
    const { lookup } = this.index;
    const definitions = scope.own ? [scope.own] : lookup.definitionsOf(scope.declared, place.entity.placement.home);
    return kindsOf(
      definitions.flatMap((definition) => {
        const found = lookup.member(definition, name, place, "any");
        return found.kind === "entities" ? found.entities : [];
      }),
    );
  }
}

function kindsOf(members: Iterable<Entity>): Kinds {
  let kinds = Kinds.None;
  for (const { declaration, parent } of members) {
    const { kind, templates, name } = declaration;
    if (declaresType(declaration)) kinds |= Kinds.Type;
    else if (kind === "variable" && templates.length > 0) kinds |= Kinds.VariableTemplate;
    else if (kind === "variable" || kind === "enumerator") kinds |= Kinds.Value;
    // A constructor has its class's name, and says nothing of what that name is.
    else if (kind === "function" && name !== parent?.declaration.name) kinds |= Kinds.Function;
    else continue;
    if (templates.length > 0) kinds |= Kinds.Template;
  }
  return kinds;
}

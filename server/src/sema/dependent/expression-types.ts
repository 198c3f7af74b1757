/** Whether an expression is type-dependent: [temp.dep.expr]. */
import type { Expression } from "../../syntax/body/tree";
import { pathTo, rootsOf } from "../../syntax/body/walk";
import { has, innermostType, Is, isAuto } from "../../syntax/facts";
import type { Name } from "../../syntax/names";
import { isLocal } from "../entities";
import { isStandardFunctionTemplate } from "../known/standard-templates";
import type { Entity } from "../model";
import { ownsLocals } from "../names/local-scopes";
import { isInTemplate, openClassesAt } from "./current-instantiation";
import type { Dependence } from "./dependence";
import { DEPENDENT, OTHER } from "./meaning";
import type { Meaning } from "./meaning";

/** What stands before the brackets of a call or a subscript. */
interface Callee {
  meaning: Meaning;
  /** The functions that it names, where they are members of the current instantiation. */
  members?: readonly Entity[];
  hasDependentArguments?: boolean;
  /** It is a type, or may be one, so parentheses after it make an object of that type. */
  mayBeType?: boolean;
}

export class ExpressionTypes {
  constructor(private readonly dependence: Dependence) {}

  of(expression: Expression, entity: Entity): Meaning {
    switch (expression.kind) {
      case "this": {
        const place = { entity, at: expression.start };
        const isReadable = entity.declaration.kind !== "unknown";
        const own = isReadable ? openClassesAt(place, this.dependence.lookup)[0]?.definition : undefined;
        return own ? { kind: "dependent", declared: own, own } : OTHER;
      }
      case "name":
      case "member":
        return this.ofCallee(expression, entity).meaning;
      case "call":
        return this.applied(this.ofCallee(expression.callee, entity), expression.operands, entity);
      case "subscript":
        return this.applied({ meaning: this.of(expression.object, entity) }, expression.operands, entity);
      case "cast":
      case "new":
      case "type":
        return expression.type ? this.dependence.ofType(expression.type, entity) : OTHER;
      case "unary":
        return this.of(expression.operand, entity);
      case "expansion":
        return this.of(expression.pattern, entity);
      case "binary":
        return this.ofAny([expression.right, expression.left], entity);
      case "conditional":
        // Compilers differ on whether a dependent condition alone makes `a ? b : c` dependent.
        return this.ofAny([expression.then ?? expression.condition, expression.otherwise], entity);
      case "fold":
        return DEPENDENT;
      case "lambda":
        // Each instantiation of a template has its own closure types.
        return isInTemplate(entity, this.dependence.lookup) ? DEPENDENT : OTHER;
      default:
        return OTHER;
    }
  }

  ofVariable(variable: Entity): Meaning {
    const { declaration } = variable;
    const { type } = declaration;
    if (type && !isAuto(innermostType(type))) return this.dependence.ofType(type, variable);
    if (has(declaration, Is.Parameter)) return DEPENDENT;
    const source = this.sourceOf(variable);
    if (source?.kind === "lambda") return isLocal(variable) ? this.of(source, variable) : OTHER;
    // The lookup starts from the function, in whose body the initialiser stands.
    const from = variable.parent && ownsLocals(variable.parent) ? variable.parent : variable;
    return source ? this.ofAny([source], from) : OTHER;
  }

  /** What an `auto` variable takes its type from: its initialiser, what is unpacked, or the range of its `for`. */
  private sourceOf(variable: Entity): Expression | undefined {
    const { bodies } = this.dependence.lookup;
    const { parent, declaration } = variable;
    const initialiser = bodies.initialiserOf(variable);
    if (initialiser || !parent || !ownsLocals(parent)) return initialiser?.operands[0];
    const roots =
      parent.declaration.kind === "function"
        ? rootsOf(bodies.ofFunction(parent))
        : (bodies.initialiserOf(parent)?.operands ?? []);
    const statement = pathTo(roots, declaration.nameAt).at(-1);
    return statement?.kind === "range-for" ? statement.range : undefined;
  }

  private ofAny(expressions: readonly Expression[], entity: Entity): Meaning {
    return expressions.some((each) => this.of(each, entity).kind === "dependent") ? DEPENDENT : OTHER;
  }

  private ofCallee(callee: Expression, entity: Entity): Callee {
    if (callee.kind === "name") return this.named(callee.name, entity);
    if (callee.kind === "member") return this.accessed(this.of(callee.object, entity), callee.name, entity);
    return { meaning: this.of(callee, entity), mayBeType: callee.kind === "type" };
  }

  private named(name: Name, entity: Entity): Callee {
    const { dependence } = this;
    const place = { entity, at: name.start };
    const found = dependence.lookup.resolve(name, place, "any");
    const entities = found.kind === "entities" ? found.entities : [];
    const kind = entities[0]?.declaration.kind;
    const meaning = dependence.ofName(name, entity);
    const isFunction = kind === "function" || (found.kind === "outside" && isStandardFunctionTemplate(found.name));
    if (meaning.kind === "dependent" && !(isFunction && found.kind === "outside"))
      return { meaning, mayBeType: kind === "class" || kind === "alias" };
    if (!isFunction) return { meaning, mayBeType: kind !== "variable" };
    const members = entities.every((each) => dependence.isInOpenScope(each, place)) ? entities : [];
    return { meaning: OTHER, members, hasDependentArguments: dependence.values.ofArguments(name, entity) };
  }

  private accessed(object: Meaning, name: Name, entity: Entity): Callee {
    const { dependence } = this;
    if (name.parts.length > 1) return { meaning: OTHER };
    const [part] = name.parts;
    const place = { entity, at: name.start };
    const current = dependence.currentInstantiation(object, place);
    return {
      meaning: dependence.ofMember(object, part, place),
      members: current && dependence.lookup.membersOf(current).get(part.text),
      hasDependentArguments: dependence.values.ofArguments(name, entity),
    };
  }

  /** A call, a subscript, or an object made with `(…)` or `{…}`. */
  private applied(callee: Callee, operands: readonly Expression[], entity: Entity): Meaning {
    const { meaning, members, hasDependentArguments, mayBeType } = callee;
    if (mayBeType) return meaning;
    if (meaning.kind === "dependent") return meaning.own ? OTHER : DEPENDENT;
    if (hasDependentArguments || this.ofAny(operands, entity).kind === "dependent") return DEPENDENT;
    const returnsDependent = (member: Entity): boolean => {
      const { declaration } = member;
      // To the compilers, `this` is a dependent argument of a call to a member function.
      if (declaration.kind === "function" && !has(declaration, Is.Static) && !isLocal(member)) return true;
      const returned = this.dependence.ofDeclared(member);
      return returned.kind === "dependent" && !returned.own;
    };
    return members?.length && members.every(returnsDependent) ? DEPENDENT : OTHER;
  }
}

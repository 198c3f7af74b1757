/** A class template that is instantiated explicitly for all the arguments that code gives it lacks no member's definition. */
import { intern, P } from "../../preprocess/spellings";
import { has, Is } from "../../syntax/facts";
import { readName } from "../../syntax/names";
import type { Tokens } from "../../syntax/tokens";
import { isTemplated } from "../entities";
import type { FrontEnd } from "../front-end";
import type { Entity } from "../model";
import { findsAny } from "../pausing";
import type { Pausing } from "../pausing";
import { substitute } from "../types/operations";
import { compareTemplateArguments } from "../types/type";
import type { Type } from "../types/type";
import { searchFor } from "./mentions";

export class ExplicitInstantiations {
  private readonly answers = new Map<Entity, boolean>();

  constructor(private readonly frontEnd: FrontEnd) {}

  /** Whether they cover every use of a member, so that none need be looked for. */
  *cover(member: Entity): Pausing<boolean> {
    let outermost = member.parent;
    while (outermost?.parent && isTemplated(outermost.parent)) outermost = outermost.parent;
    if (!outermost || !isTemplated(outermost) || member.declaration.templates.length > 0) return false;
    let answer = this.answers.get(outermost);
    if (answer === undefined) this.answers.set(outermost, (answer = yield* this.isCovered(outermost)));
    return answer;
  }

  private *isCovered(template: Entity): Pausing<boolean> {
    const { frontEnd } = this;
    const { name } = template.declaration;
    const supplied = frontEnd.table
      .outsideClassesNamed(name)
      .filter(({ declaration }) => has(declaration, Is.Instantiation) && !has(declaration, Is.Extern))
      .map((each) => this.argumentsAt(each, each.declaration.nameAt));
    if (supplied.length === 0) return false;
    const keeps = (tokens: Tokens, at: number): boolean => tokens.at(at + 1) === P.less;
    const mentions = searchFor(intern(name), { units: template.placement.units, keeps }, frontEnd);
    const hasOthers = yield* findsAny(mentions, ({ holder, at }) => {
      const given = this.argumentsAt(holder, at);
      return supplied.every((each) => compareTemplateArguments(each, given) === "different");
    });
    return !hasOthers;
  }

  private argumentsAt(entity: Entity, at: number): Type[] {
    const name = readName(entity.placement.tokens, at);
    const written = name ? this.frontEnd.types.argumentsIn({ ...name, parts: [name.parts[0]] }, entity) : [];
    return written.map((type) => substitute(type, []));
  }
}

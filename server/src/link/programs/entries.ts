/** Where a program starts. */
import type { Entity, Program } from "../../sema/model";
import { overlaps } from "../../sema/overlap";
import type { LinkedIndex } from "../linked-index";

/** The program's definitions of these global functions, with those of the shared libraries that it links. */
export function definitionsIn(program: Program, names: readonly string[], { table }: LinkedIndex): Entity[] {
  const linked = [program, ...program.sharedLibraries];
  return names
    .flatMap((name) => table.named(name))
    .filter(
      ({ declaration, placement }) => declaration.body && linked.some(({ units }) => overlaps(placement.units, units)),
    );
}

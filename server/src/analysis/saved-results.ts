/**
 * Keeps a workspace's results on disk, with all that they rest on. They are given back only if odrlint's build, the
 * settings, the flags, the compilers, the libraries and the content of every file that was read are the same.
 */
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { isStillSo } from "../libraries/disk";
import type { Sighting } from "../libraries/disk";
import { statOf } from "../workspace/listing";
import { hashText, stillHolds } from "../workspace/observations";
import type { Observation } from "../workspace/observations";
import { readSealed, writeSealed } from "../workspace/sealed-file";
import type { Workspace } from "../workspace/workspace";
import type { Results } from "./results";

interface Entry {
  premises: string;
  observations: Observation[];
  sightings: Sighting[];
  results: Results;
}

const WORKSPACES_KEPT = 64;
let buildHash: string | undefined;

export class SavedResults {
  private readonly file: string;

  /** `place` tells this workspace from others. */
  constructor(cacheDir: string, place: unknown) {
    this.file = join(cacheDir, "results", hashText(JSON.stringify(place)));
  }

  /** `premises` is everything besides the files that decides the results. */
  load(premises: unknown, workspace: Workspace): Results | undefined {
    const entry = readSealed(this.file) as Entry | undefined;
    const holds =
      entry?.premises === hashPremises(premises) &&
      entry.observations.every((each) => stillHolds(workspace, each)) &&
      entry.sightings.every(isStillSo);
    return holds ? entry.results : undefined;
  }

  save(premises: unknown, workspace: Workspace, sightings: Sighting[], results: Results): void {
    const entry: Entry = { premises: hashPremises(premises), observations: workspace.observer()(), sightings, results };
    writeSealed(this.file, entry);
    this.dropOldest();
  }

  private dropOldest(): void {
    try {
      const files = readdirSync(dirname(this.file)).map((name) => join(dirname(this.file), name));
      if (files.length <= WORKSPACES_KEPT) return;
      const ages = new Map(files.map((file) => [file, statOf(file)?.mtimeMs ?? 0]));
      files.sort((a, b) => (ages.get(b) ?? 0) - (ages.get(a) ?? 0));
      for (const file of files.slice(WORKSPACES_KEPT)) rmSync(file, { force: true });
    } catch {
      // A cache that cannot be tidied still works.
    }
  }
}

function hashPremises(premises: unknown): string {
  // In the bundle this file is the whole program.
  buildHash ??= hashText(readFileSync(__filename, "latin1"));
  return hashText(buildHash + JSON.stringify(premises));
}

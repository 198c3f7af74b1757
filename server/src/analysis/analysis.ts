import type { Change, FixOffer } from "../fixes/edit";
import type { Finding, Progress, Results, SymbolDescription, UnitSymbols } from "./results";

export interface AnalysisOptions {
  /** The workspace's folder. */
  root: string;
  /** For a file opened with no folder: only this file and what it includes are read. */
  onlyFile?: string;
  /** `--build-dir`. It wins over the settings. */
  buildDir?: string;
  /** More places to look for a build, such as the `cmake.buildDirectory` setting. */
  buildDirHints?: string[];
  /** The editor's `odrlint.*` settings as they came, in the shape of `.odrlint.json`, which wins over them. */
  editorSettings?: unknown;
  /** Whether a compiler may be asked for its macros and paths. False in Restricted Mode. */
  trusted: boolean;
  /** Where to keep the index between runs; undefined keeps none. */
  cacheDir?: string;
}

export interface RefreshOptions {
  /** Aborting rejects the refresh; the work done so far is kept for the next one. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** One workspace, kept up to date. */
export declare class Analysis {
  /** Rejects with a `WorkspaceError` if the root cannot be read. Indexes nothing yet. */
  static open(options: AnalysisOptions): Promise<Analysis>;
  readonly root: string;
  /** Sets a file's unsaved text, or with undefined goes back to the disk. */
  setBuffer(file: string, text: string | undefined): void;
  /** Says that files or folders were created, changed or removed on disk. Returns whether that can matter. */
  pathsChanged(paths: readonly string[]): boolean;
  /** Files and folders outside the root that `pathsChanged` should also hear of. */
  watchedOutside(): string[];
  /** The quick answer: the findings located in one file, or with a conflicting side there, from its current text. */
  checkFile(file: string): Finding[];
  /** Brings everything up to date, giving way to the event loop as it goes. Changes made meanwhile are taken in. */
  refresh(options?: RefreshOptions): Promise<Results>;
  /** The current text of a file. */
  textOf(file: string): string | undefined;
  /** Computes an offered fix, or gives undefined if the finding no longer stands. */
  computeFix(finding: Finding, offer: FixOffer): Change | undefined;
  /** The refactorings on offer for the healthy definition whose head is at this offset. */
  refactoringsAt(file: string, offset: number): FixOffer[];
  computeRefactoring(file: string, offset: number, offer: FixOffer): Change | undefined;
  describeAt(file: string, offset: number): SymbolDescription | undefined;
  /** After `refresh`: what each unit would give the linker. `all` adds the inline symbols. */
  symbols(all: boolean): UnitSymbols[];
  close(): Promise<void>;
}

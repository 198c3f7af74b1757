/** The projects and documents that the editor has open, and which project answers for which file. */
import type { TextDocument } from "vscode-languageserver-textdocument";
import { isInside } from "../workspace/paths";
import type { Project } from "./project";
import { followLinks, pathOfUri, uriOfPath } from "./uris";

export class Projects {
  private projects: Project[] = [];
  /** By real path. Symbolic links let one file be open under several names; the last to change counts. */
  private readonly documents = new Map<string, TextDocument>();
  /** Fixed while a document is open, even if a link on the way to it changes. */
  private readonly filesOfDocuments = new Map<string, string>();
  /** A large workspace names the same few files in thousands of diagnostics. */
  private readonly uris = new Map<string, string>();

  get all(): readonly Project[] {
    return this.projects;
  }

  add(project: Project): void {
    // Longest first, so that the first to contain a file is the innermost.
    this.projects = [...this.projects, project].sort((a, b) => b.place.path.length - a.place.path.length);
    this.uris.clear();
  }

  remove(project: Project): void {
    this.projects = this.projects.filter((each) => each !== project);
    this.uris.clear();
  }

  withUri(uri: string): Project | undefined {
    const path = pathOfUri(uri);
    return this.projects.find((project) => pathOfUri(project.place.uri) === path);
  }

  /** Of nested folders the innermost answers, because its settings and its build are the ones meant for the file. */
  ownerOf(file: string): Project | undefined {
    return this.projects.find((project) => project.contains(file));
  }

  /** A file outside every folder, such as a generated header, shows what the first project to know it has found. */
  answeringFor(file: string): Project | undefined {
    return this.ownerOf(file) ?? this.projects.find((project) => project.findingsIn(file).length > 0);
  }

  /** Records an opened or changed document, and gives its file. */
  track(document: TextDocument): string | undefined {
    const file = this.fileOf(document.uri);
    if (file === undefined) return undefined;
    this.filesOfDocuments.set(document.uri, file);
    this.documents.set(file, document);
    return file;
  }

  /** Forgets a closed document, and gives its file. `stillOpen` may hold that file under another name. */
  forget(uri: string, stillOpen: readonly TextDocument[]): string | undefined {
    const file = this.filesOfDocuments.get(uri);
    if (file === undefined) return undefined;
    this.filesOfDocuments.delete(uri);
    const other = stillOpen.find((document) => this.filesOfDocuments.get(document.uri) === file);
    if (other) this.documents.set(file, other);
    else this.documents.delete(file);
    return file;
  }

  documentOf(file: string): TextDocument | undefined {
    return this.documents.get(file);
  }

  openFiles(): string[] {
    return [...this.documents.keys()];
  }

  /** The name under which the analyses know what a URI points to. */
  fileOf(uri: string): string | undefined {
    const known = this.filesOfDocuments.get(uri);
    if (known !== undefined) return known;
    const path = this.entryOf(uri);
    if (path === undefined) return undefined;
    const real = followLinks(path);
    // A link that leads out of a folder is known by its name in that folder.
    return this.ownerOf(path) && !this.ownerOf(real) ? path : real;
  }

  /** As `fileOf`, but a link inside a folder stands for itself: it is the link that was created or deleted. */
  entryOf(uri: string): string | undefined {
    const path = pathOfUri(uri);
    if (path === undefined) return undefined;
    for (const { place } of this.projects) {
      const spelled = pathOfUri(place.uri) ?? place.path;
      if (isInside(path, spelled)) return place.path + path.slice(spelled.length);
    }
    return path;
  }

  /** The URI that the editor uses for a file, or would if it opened it. */
  uriOf(file: string): string {
    const known = this.documents.get(file)?.uri ?? this.uris.get(file);
    if (known !== undefined) return known;
    const place = this.ownerOf(file)?.place;
    const uri = uriOfPath(place ? (pathOfUri(place.uri) ?? place.path) + file.slice(place.path.length) : file);
    this.uris.set(file, uri);
    return uri;
  }
}

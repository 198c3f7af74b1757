/** Something odrlint could not read or had to assume. A note is never a fault in the user's code. */
export interface Note {
  /** The file or folder that the note is about. */
  file: string;
  /** Starts at 1. */
  line?: number;
  message: string;
  /** Where one note stands for many, the other files that it is about. */
  otherFiles?: string[];
}

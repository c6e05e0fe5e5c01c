// What a user is working on, as core/src/project.rs has it.

export interface File {
  name: string;
  text: string;
}

export interface Settings {
  language: "c" | "macrolop" | "metac" | "syntax";
  standard: string;
  defines: string;
  limits: [name: string, value: number][];
  view: "text" | "notebook" | "explorer";
  pattern: string;
  template: string;
}

export interface Project {
  /** The first is the one that is run. */
  files: File[];
  settings: Partial<Settings>;
}

export interface Document {
  project: Project;
  breakpoints?: unknown[];
  filter?: object;
  step?: number;
}

export const EXTENSIONS = {
  c: "c",
  macrolop: "c",
  metac: "mc",
  syntax: "syn",
} as const;

export function projectOf(text: string, settings: Partial<Settings>): Project {
  return {
    files: [{ name: `main.${EXTENSIONS[settings.language ?? "c"]}`, text }],
    settings,
  };
}

export const mainFile = (project: Project): File =>
  project.files[0] ?? { name: "main.c", text: "" };

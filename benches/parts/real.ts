// `expand` on files with real headers, against their own compiler and tcc.
import {
  assertAgree,
  CACHE,
  type Command,
  duration,
  heading,
  outputOf,
  ratio,
  row,
  succeed,
  time,
  usageOf,
} from "../measure";
import {
  nameOf,
  onlyPreprocessing,
  ours,
  type RealFile,
  realFiles,
} from "../real_files";

/** tcc gets the folders and the macros. It refuses many of gcc's other flags. */
function withTcc({ command, path }: RealFile): Command {
  const takesValue = (word = ""): boolean =>
    ["-include", "-isystem"].includes(word);
  const flags = command.filter(
    (word, index) =>
      /^-([IDUO]|nostdinc$|pthread$)/.test(word) ||
      takesValue(word) ||
      takesValue(command[index - 1]),
  );
  return ["tcc", "-E", "-P", ...flags, path];
}

export function real(): void {
  // A tcc that is missing must not pass for one that fails.
  succeed(["tcc", "-v"]);
  const files = realFiles();
  heading(
    "Real files",
    "File",
    "Speed against gcc",
    "Speed against tcc",
    "Memory against gcc",
    "Cached",
    "Cold",
  );
  for (const file of files) {
    const { folder } = file;
    const expand = ours(file, "expand", file.path);
    const gcc = onlyPreprocessing(file);
    // The first run fills the cache, and the second uses it.
    assertAgree(
      file.path,
      [expand, expand, gcc].map((command) => succeed(command, folder)),
    );
    // tcc has other predefined macros, so its tokens are not compared.
    const tcc = outputOf(withTcc(file), folder) === null ? [] : [withTcc(file)];
    const expandCold: Command = [...expand];
    // A cold run leaves the cache filled for the next round.
    const [cached = NaN, cold = NaN, gccTime = NaN, tccTime] = time(
      [expand, expandCold, gcc, ...tcc],
      folder,
      new Map([[expandCold, ["rm", "-rf", CACHE]]]),
    );
    const memory =
      usageOf(expand, folder).peakMegabytes /
      usageOf(gcc, folder).peakMegabytes;
    row(
      nameOf(file),
      ratio(gccTime / cached),
      tccTime === undefined ? "fails" : ratio(tccTime / cached),
      ratio(memory),
      duration(cached),
      duration(cold),
    );
  }
}

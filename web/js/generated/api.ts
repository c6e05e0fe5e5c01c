// Made from api/ by `make generated`. Do not edit.

export interface Requests {
  open: { request: Open; reply: null };
  record: { request: Record; reply: RunStatus };
  stop: { request: Stop; reply: Summary };
  set_filter: { request: SetFilter; reply: number };
  go: { request: Go; reply: Arrival };
  get_steps: { request: GetSteps; reply: Steps };
  list_steps: { request: ListSteps; reply: Array<ListedStep> };
  get_text: { request: GetText; reply: string };
  get_lines: { request: GetLines; reply: Window };
  get_program: { request: GetProgram; reply: string };
  trace_reports: { request: TraceReports; reply: Array<Report> };
  get_file: { request: GetFile; reply: string | null };
  get_origin: { request: GetOrigin; reply: Provenance | null };
  get_calls: { request: GetCalls; reply: Children };
  get_profile: { request: GetProfile; reply: Profile };
  get_macros: { request: GetMacros; reply: Array<MacroView> };
  get_hover: { request: GetHover; reply: Hover | null };
  find_invocation: { request: FindInvocation; reply: { start: number, end: number, } | null };
  open_link: { request: OpenLink; reply: Work | null };
  trace: { request: Trace; reply: TraceBatch };
  get_problems: { request: GetProblems; reply: Problems };
  take_text: { request: TakeText; reply: TextPart };
  trace_compiler_output: { request: TraceCompilerOutput; reply: Array<Problem> };
  get_result_of_line: { request: GetResultOfLine; reply: Array<string> };
  get_findings: { request: GetFindings; reply: Problems };
  get_text_for_compiler: { request: GetTextForCompiler; reply: string | null };
  explain: { request: Explain; reply: Explanation };
  get_ladder: { request: GetLadder; reply: CallLadder | null };
  get_call_at: { request: GetCallAt; reply: CallAtCursor | null };
  inline_call: { request: InlineCall; reply: Inlined };
  expand_at_step: { request: ExpandAtStep; reply: Expanded };
  get_arguments: { request: GetArguments; reply: Array<Row> };
  get_file_names: { request: GetFileNames; reply: Array<string> };
  apply_fix: { request: ApplyFix; reply: string };
  gather: { request: Gather; reply: Gathered | null };
  reduce: { request: Reduce; reply: Reduction | null };
  get_calls_at: { request: GetCallsAt; reply: Array<CallOnLine> };
  get_outline: { request: GetOutline; reply: OutlinePage };
  explore: { request: Explore; reply: Exploration };
  read_tree: { request: ReadTree; reply: { Ok : string } | { Err : Problem } };
  match_tree: { request: MatchTree; reply: { Ok : Array<Binding> | null } | { Err : Problem } };
  make_link: { request: MakeLink; reply: Address };
  share: { request: Share; reply: Snippets };
  link_to_compiler_explorer: { request: LinkToCompilerExplorer; reply: Address };
  export_steps: { request: ExportSteps; reply: string };
  export_calls: { request: ExportCalls; reply: string };
  export_flames: { request: ExportFlames; reply: string };
  export_tree: { request: ExportTree; reply: string };
  parse_notebook: { request: ParseNotebook; reply: Array<Cell> };
  print_notebook: { request: PrintNotebook; reply: string };
  check_cell: { request: CheckCell; reply: Readiness };
  run_cell: { request: RunCell; reply: CellOutcome };
  export_ipynb: { request: ExportIpynb; reply: string };
  read_prose: { request: ReadProse; reply: Array<Prose> };
  read_lesson: { request: ReadLesson; reply: Lesson };
  judge: { request: Judge; reply: Verdict };
  import_work: { request: ImportWork; reply: Work };
}

export type Address = { url: string, 
/**
 * Why it may not arrive whole, as a clause in lower case.
 */
warning: string | null, };

export type ApiError = { 
/**
 * What a client goes by.
 */
kind: ErrorKind, 
/**
 * What it shows its user, in whole sentences.
 */
message: string, 
/**
 * The addresses that it waits for, if that is its kind.
 */
wanted?: Array<string>, };

/**
 * The text of a file after a fix.
 */
export type ApplyFix = { text: string, fix: PlacedFix, };

export type Arrival = { "at": Step } | "nowhere" | { "unfinished": number };

/**
 * A line of a file, or one place on it.
 */
export type At = { 
/**
 * A path to the file. If there is no file there, it is the end of a header's path.
 */
file: string, 
/**
 * From 1.
 */
line: number, 
/**
 * From 1, in characters, or with a tab stop at every eighth column as gcc counts.
 */
column: number | null, };

export type Binding = { 
/**
 * The variable, without its `$`.
 */
name: string, 
/**
 * What it stands for, in phantom brackets.
 */
value: string, };

/**
 * How one branch of an `#if` went.
 */
export type BranchView = { 
/**
 * The directive that starts it.
 */
directive: Place, 
/**
 * Its text, if it was never taken.
 */
skipped: Place | null, 
/**
 * How its condition came out, or which earlier branch decided it.
 */
sentence: string, };

/**
 * A place at which [`Motion::Continue`] stops.
 */
export type Breakpoint = { "line": { 
/**
 * The path by which the file was opened.
 */
file: string, 
/**
 * The number of the line, counted from 1.
 */
line: number, } } | { "macro": string };

/**
 * The steps of one evaluation, against those that the original library can take.
 */
export type Budget = { 
/**
 * The steps that the evaluation takes in the original library.
 */
used: number, 
/**
 * The most steps that the original can take in one evaluation.
 */
allowed: number, 
/**
 * Whether `used` is a guess at the original's count, made with the built-in library.
 */
is_estimate: boolean, };

/**
 * The first time that the call ran.
 */
export type CallAtCursor = { name: string, place: Place, 
/**
 * The call as it is written, and then after each level.
 */
rungs: Array<Rung>, 
/**
 * Laid out as readable C.
 */
result: string, 
/**
 * How many times it ran.
 */
runs: number, 
/**
 * Whether it is written in a `#define`, where each run may give something else.
 */
is_in_definition: boolean, };

export type CallLadder = { place: Place | null, 
/**
 * The call's first step, and the one after its last.
 */
steps: { start: number, end: number, }, rungs: Array<Rung>, opened: Rung, };

export type CallOnLine = { name: string, place: Place | null, steps: { start: number, end: number, }, };

/**
 * A line of the call stack, with its place in lines and columns.
 */
export type CallView = { 
/**
 * The macro or metafunction.
 */
name: string, 
/**
 * What it is doing, as words that go before its name: "expanding an argument of".
 */
activity: string, 
/**
 * Where the call is written.
 */
place: Place | null, 
/**
 * Whether both the call and its callee are a library's.
 */
is_library: boolean, 
/**
 * The step that started it.
 */
step: number, };

/**
 * One cell of a notebook.
 */
export type Cell = { 
/**
 * What it holds now.
 */
content: Content, 
/**
 * What it held when it was read, and the text that said so.
 */
read_as: [Content, string] | null, };

/**
 * A cell, and the cells that made the state in which it runs.
 *
 * The process is kept between cells. But it is lost when its worker is, and that is how a cell is
 * interrupted; so the client holds the list from which it can be made again.
 */
export type CellInput = { earlier: Array<string>, text: string, };

export type CellOutcome = { 
/**
 * What it printed, and then its value.
 */
text: string, 
/**
 * If it failed, what a notebook keeps in place of its value.
 */
label: string | null, reports: Array<Report>, 
/**
 * Whether the process is as it was before. Otherwise the cell is one of the earlier ones now.
 */
is_undone: boolean, };

/**
 * What a code cell gave.
 */
export type CellResult = { 
/**
 * Which run since the kernel started it was, from 1.
 */
number: number, 
/**
 * Its output and value, or the label of its error.
 */
text: string, };

/**
 * Whether what has been typed at a prompt is ready to run.
 */
export type CheckCell = { text: string, };

/**
 * Some of the calls that one call makes.
 */
export type Children = { 
/**
 * The calls, in order.
 */
nodes: Array<Node>, 
/**
 * Whether more follow the last.
 */
has_more: boolean, };

/**
 * A kind of mistake. Its [name](Self::name) is stable.
 */
export type Code = "pasted-name-undefined" | "unexpanded-call" | "comma-splits-argument" | "dangling-comma" | "precedence" | "repeated-side-effect" | "several-statements" | "space-before-parameters" | "name-replaced" | "undefined-in-condition" | "unsigned-condition" | "unevaluated-term" | "unknown-metafunction" | "library-misuse" | "step-budget";

/**
 * What a real compiler has said about itself, and the flags that `Options` has no field for.
 */
export type Compiler = { 
/**
 * For people, as in "clang 19.1.7".
 */
name: string, 
/**
 * Whose rules it follows.
 */
family: Family, 
/**
 * The rules that are on.
 */
features: Array<Feature>, 
/**
 * Its predefined macros, as `#define` lines.
 */
predefined: string, 
/**
 * The predicate and the answer of each assertion that holds from the start.
 */
assertions: Array<[string, string]>, 
/**
 * The names of its operators, such as `__has_builtin`.
 */
operators: Array<string>, 
/**
 * Questions such as `__has_builtin(__builtin_trap)`, each with the number that it gives.
 */
answers: Array<[string, string]>, 
/**
 * `-iquote`.
 */
quote_folders: Array<string>, 
/**
 * `-I-`: a header is not looked for beside its includer.
 */
skips_own_folder: boolean, 
/**
 * `-imacros`.
 */
macro_files: Array<string>, 
/**
 * `-fmacro-prefix-map`: how paths start, and what `__FILE__` puts there. The first match wins.
 */
path_prefixes: Array<[string, string]>, 
/**
 * Whether it converts its input from Latin-1, rather than passing such bytes on.
 */
converts_input: boolean, };

/**
 * What a cell holds.
 */
export type Content = { 
/**
 * Whether it is prose rather than code.
 */
is_markdown: boolean, 
/**
 * Its code, or its Markdown without the comment marks.
 */
source: string, 
/**
 * What it gave when it was last run, if it has been.
 */
result: CellResult | null, };

export type Contents = { "text": { text: string, version: number, } } | { "unchanged": { version: number, } } | "elsewhere";

/**
 * A place in a file, counted from 1 in lines and characters.
 */
export type Cursor = { file: string, line: number, column: number, };

export type Depth = "one_level" | "fully";

/**
 * `term → result`, concluded by a rule from premises.
 */
export type Derivation = { 
/**
 * The name of the rule that concludes it.
 */
rule: string, 
/**
 * The term on the left of the arrow, as text.
 */
term: string, 
/**
 * What it gives; `None` if that lies beyond what is shown, or it failed.
 */
result: string | null, 
/**
 * The step that starts it.
 */
step: number, 
/**
 * Where the current step stands in it.
 */
progress: Progress, 
/**
 * The derivations of the arguments, then those of the macro's body.
 */
premises: Array<Derivation>, };

/**
 * How much a scene shows, so that its size does not grow with the state's.
 */
export type Detail = { 
/**
 * The most tokens in a row.
 */
tokens: number, 
/**
 * The most frames of a machine's state; the call stack gets more.
 */
frames: number, 
/**
 * Whether to list the macros in force.
 */
definitions: boolean, };

/**
 * Which way to move or search from a step.
 */
export type Direction = "Forward" | "Backward";

/**
 * A project, and where its user stands in it.
 */
export type Document = { 
/**
 * What is run.
 */
project: Project, 
/**
 * The steps at which running forwards or backwards stops.
 */
breakpoints: Array<Breakpoint>, 
/**
 * Which steps are shown.
 */
filter: Filter, 
/**
 * The current step's position among those, from 1; 0 means the first too.
 */
step: number, };

export type ErrorKind = "refused" | "malformed" | "unknown_document" | "needs_downloads" | "needs_full_build" | "cancelled" | "crashed";

/**
 * The options of a live example, as they are written. The example says if one is wrong.
 */
export type Example = { language: string, standard: string | null, step: string | null, pattern: string | null, template: string | null, is_read_only: boolean, };

/**
 * Expands a text with the macros that are in force after a step. It is a run of its own, so the
 * text may have directives, and they change nothing else.
 */
export type ExpandAtStep = { document: string, step: number, text: string, };

export type Expanded = { text: string, problems: Array<Problem>, has_failed: boolean, };

/**
 * What happened on the line that the document was opened at.
 */
export type Explain = { document: string, 
/**
 * What a compiler printed for [`GetTextForCompiler`].
 */
compiler_output: string | null, 
/**
 * The most calls to give an account of, decisions of each, and tokens of a rung.
 */
most_calls: number, most_decisions: number, most_tokens: number, };

export type ExplainedCall = { name: string, place: Place | null, 
/**
 * The call as it is written, and then after each level.
 */
rungs: Array<Rung>, 
/**
 * Laid out as readable C.
 */
result: string, decisions: Array<PlacedDecision>, };

export type Explanation = { 
/**
 * The surest first.
 */
problems: Array<Problem>, 
/**
 * Those that a problem is about come first.
 */
calls: Array<ExplainedCall>, 
/**
 * How many more times a call on the line ran.
 */
other_calls: number, 
/**
 * What came of the line's `#if`, as sentences.
 */
branches: Array<string>, };

/**
 * What the explorer shows beside the steps.
 */
export type Exploration = { 
/**
 * The text's tree, if the text can be read.
 */
subject: Figure | null, 
/**
 * The pattern's tree, if there is a pattern and it can be read.
 */
pattern: Figure | null, 
/**
 * Each variable's name and full bracketing, if the pattern matches.
 */
bindings: Array<[string, string]> | null, 
/**
 * If it does not match: what it wanted, and what the text has there.
 */
mismatch: string | null, 
/**
 * The template after each evaluation of a backquote.
 */
levels: Array<string>, };

/**
 * Draws the main file of a document in the explorer's view as a tree, matches its pattern against
 * that, and fills its template from the match.
 */
export type Explore = { document: string, };

/**
 * Who calls whom, as an SVG tree.
 */
export type ExportCalls = { document: string, };

/**
 * The flame graph, as SVG.
 */
export type ExportFlames = { document: string, };

/**
 * A `.mc` file in Jupyter's format.
 */
export type ExportIpynb = { text: string, };

/**
 * The steps from the position `first` to `last`, or to the end of the run.
 */
export type ExportSteps = { document: string, first: number, last: number, notation: Notation, };

/**
 * The tree of the text in MetaC's explorer, as SVG.
 */
export type ExportTree = { document: string, };

/**
 * Whose rules a compiler follows, where the standards leave a choice.
 */
export type Family = "gcc" | "clang";

/**
 * One rule that may be on or off.
 */
export type Feature = "cplusplus" | "assembly" | "line-comments" | "digraphs" | "trigraphs" | "dollars" | "universal-names" | "hex-floats" | "unicode-literals" | "utf8-characters" | "raw-strings" | "digit-separators" | "literal-suffixes" | "scope" | "three-way-comparison" | "named-operators" | "true-keyword" | "elifdef" | "embed" | "drops-lone-comma" | "unsigned-char" | "unsigned-utf8-character" | "unsigned-wide-char" | "short-wide-char" | "open-mp" | "open-acc" | "first-file-name";

/**
 * A tree with a node for each occurrence of a part, parents first and from left to right.
 */
export type Figure = { 
/**
 * Empty if the tree is too large to draw.
 */
nodes: Array<FigureNode>, 
/**
 * The start of its full bracketing.
 */
text: string, };

/**
 * One occurrence of an atom, a pair or a group.
 */
export type FigureNode = { 
/**
 * An atom's text, or the opening bracket, real or phantom.
 */
open: string, 
/**
 * The closing bracket; empty for an atom.
 */
close: string, 
/**
 * The indexes of its children.
 */
children: Array<number>, 
/**
 * The index of the variable that it is, or is bound to.
 */
variable: number | null, 
/**
 * Whether the match failed here.
 */
is_mismatch: boolean, };

/**
 * One of the user's files.
 */
export type File = { 
/**
 * Its path from the project's root, by which other files include it.
 */
name: string, 
/**
 * Shared, so that an unchanged file is recognised without comparing its text.
 */
text: string, };

/**
 * The user's choice of steps. By default, what happens in their own code.
 */
export type Filter = { 
/**
 * Show the steps inside library macros.
 */
library: boolean, 
/**
 * Show the preprocessor steps that serve the machine.
 */
details: boolean, 
/**
 * Show `#define`, `#undef`, `#include` and `#line`.
 */
declarations: boolean, 
/**
 * Macros to treat as library code.
 */
hidden_macros: Array<string>, 
/**
 * Files to treat as library code.
 */
hidden_files: Array<string>, 
/**
 * Calls whose hidden steps are shown after all.
 */
opened: Array<Opened>, 
/**
 * Show only these steps.
 */
focus: { start: number, end: number, } | null, };

/**
 * The steps of the macro call under a cursor.
 */
export type FindInvocation = { document: string, cursor: Cursor, };

/**
 * A compiler's flags for headers and macros.
 */
export type Flags = { 
/**
 * `-I`.
 */
include_folders: Array<string>, 
/**
 * `-isystem`.
 */
system_folders: Array<string>, 
/**
 * `-D` and `-U`, in order.
 */
macros: Array<MacroOption>, 
/**
 * `-include`.
 */
forced_includes: Array<string>, };

/**
 * The calls of one macro by way of one chain of callers.
 */
export type Flame = { 
/**
 * The macro or metafunction.
 */
name: string, 
/**
 * How many callers it has.
 */
depth: number, 
/**
 * The steps of the flames to its left.
 */
offset: number, 
/**
 * The steps in it and in its callees.
 */
total: number, 
/**
 * The step that starts the first of these calls.
 */
step: number, };

/**
 * Which invocations are printed as they were written.
 */
export type Folding = { 
/**
 * Whether that is the rule.
 */
is_folded: boolean, 
/**
 * The invocations that are the other way.
 */
exceptions: Array<number>, };

/**
 * The reply is `None` if the main file could not be read.
 */
export type Gather = { document: string, };

export type Gathered = { 
/**
 * Its paths are relative, so that they do not tell where the files were.
 */
work: Work, 
/**
 * The user's files that lie in neither the main file's folder nor an include folder.
 */
left_out: Array<string>, };

/**
 * What each parameter of an unfinished call stands for at a step: the argument as it is written,
 * or once it has been put into the body, as it was then.
 */
export type GetArguments = { document: string, 
/**
 * The step that started the call.
 */
call: number, step: number, detail: Detail, };

/**
 * The innermost call whose text holds a place. The reply is `None` if there is none.
 */
export type GetCallAt = { document: string, 
/**
 * Its column counts characters.
 */
at: At, 
/**
 * The most tokens of a rung.
 */
most_tokens: number, };

/**
 * One level of the call tree: the outermost shown calls among some steps.
 */
export type GetCalls = { document: string, steps: { start: number, end: number, }, };

/**
 * The calls that a document was opened at.
 */
export type GetCallsAt = { document: string, };

/**
 * The text of a file that the run has read, such as a built-in header.
 */
export type GetFile = { document: string, name: string, };

/**
 * The names of the files that the run has read, built-in ones too.
 */
export type GetFileNames = { document: string, };

/**
 * The run's own diagnostics and its findings, in the order of their steps.
 */
export type GetFindings = { document: string, };

/**
 * The definition of the macro `name`, and what it expands to where it is written at `cursor`.
 */
export type GetHover = { document: string, cursor: Cursor, name: string, };

/**
 * The ladder of the call in the source that a step is part of. The reply is `None` if the step is
 * in no call.
 */
export type GetLadder = { document: string, step: number, 
/**
 * The steps of the calls to open in [`CallLadder::opened`], in the order in which they were.
 */
opened: Array<number>, most_tokens: number, };

/**
 * Some lines of the result, at most 400. A window past the end moves back.
 */
export type GetLines = { document: string, is_formatted: boolean, lines: { start: number, end: number, }, };

/**
 * The macros whose names hold `text`.
 */
export type GetMacros = { document: string, 
/**
 * Those in force at this step, or with `None` all that were ever defined.
 */
step: number | null, text: string, most: number, };

/**
 * Where a token came from, and why it was not expanded.
 */
export type GetOrigin = { document: string, token: PickedToken, };

/**
 * The first lines of a result of syntax macros, with some invocations left as they were written.
 */
export type GetOutline = { document: string, folding: Folding, most_lines: number, };

export type GetProblems = { document: string, };

/**
 * The steps of the run by macro, or those of the calls that the document was opened at.
 */
export type GetProfile = { document: string, };

/**
 * The result as a C program. It is refused if the result is only partial.
 */
export type GetProgram = { document: string, };

/**
 * The lines of the formatted result that have a token from one line of the main file.
 */
export type GetResultOfLine = { document: string, line: number, };

/**
 * Draws the steps at those of some positions that have one.
 */
export type GetSteps = { document: string, positions: { start: number, end: number, }, };

/**
 * The whole result.
 */
export type GetText = { document: string, layout: TextLayout, };

/**
 * What a compiler is to check for [`Explain`], if there is anything.
 */
export type GetTextForCompiler = { document: string, };

/**
 * Finds one step, and draws it.
 */
export type Go = { document: string, target: Target, detail: Detail, };

export type Goal = { 
/**
 * Code that is run after the learner's, or nothing.
 */
check: string, 
/**
 * The tokens that it must add to the result; with no check, the whole result.
 */
expect: string, };

/**
 * What is known about the name under the pointer.
 */
export type Hover = { 
/**
 * The macro that it names.
 */
definition: MacroView, 
/**
 * What the invocation here gave, the first time that it ran.
 */
expansion: string | null, };

/**
 * Reads such a file, or a Jupyter notebook.
 */
export type ImportWork = { 
/**
 * What an error calls the file.
 */
name: string, text: string, };

/**
 * The edit that puts the expansion of the call at a place in the call's stead.
 */
export type InlineCall = { document: string, 
/**
 * Its column counts characters.
 */
at: At, depth: Depth, };

export type Inlined = { edit: PlacedEdit, 
/**
 * How the edit changes the result, in sentences, if it does.
 */
warning: string | null, };

/**
 * A call in a [`Rung`].
 */
export type InnerCall = { 
/**
 * The step that invokes it.
 */
step: number, 
/**
 * The index of its name in the row.
 */
piece: number, };

/**
 * Checks a learner's answer to an exercise.
 */
export type Judge = { example: Example, goal: Goal, source: string, };

/**
 * The language of the main file.
 */
export type Language = "c" | "macrolop" | "metac" | "syntax";

export type Lesson = { prose: Array<Prose>, 
/**
 * What each of its code blocks is, in the order of the text.
 */
blocks: Array<LessonBlock>, };

export type LessonBlock = "code" | { "example": Example } | { "exercise": [Example, Goal] } | "solution" | "hidden";

/**
 * One kind of bound.
 */
export type Limit = "steps" | "expansions" | "tokens" | "nesting" | "include-depth" | "includes" | "bytes";

/**
 * One event in a token's history.
 */
export type Link = { 
/**
 * What happened. Code stands between backquotes.
 */
sentence: string, 
/**
 * The step, unless this is the token being written.
 */
step: number | null, 
/**
 * The text to highlight for this event, if a file holds it.
 */
place: Place | null, 
/**
 * How many pastes or stringizings lie between this and the token asked about.
 */
indent: number, };

/**
 * The link that opens a document's result in Compiler Explorer. A partial result is refused.
 */
export type LinkToCompilerExplorer = { document: string, };

/**
 * Gives a line for each step at some positions, and at most 200.
 */
export type ListSteps = { document: string, positions: { start: number, end: number, }, };

export type ListedFile = { name: string, contents: Contents, };

export type ListedStep = { position: number, 
/**
 * How many unfinished calls surround it.
 */
depth: number, rule: string, is_error: boolean, 
/**
 * The code that it works on, or else its sentence.
 */
text: string, };

/**
 * A byte position in some file of a [`Sources`].
 */
export type Loc = number;

/**
 * gcc's `-D` or `-U`.
 */
export type MacroOption = { "define": string } | { "undefine": string };

/**
 * A macro, ready to show.
 */
export type MacroView = { 
/**
 * The name that invokes it, without the parameters.
 */
name: string, 
/**
 * Its parameter list with the parentheses; empty for an object-like macro.
 */
parameters: string, 
/**
 * What it is replaced with.
 */
body: string, 
/**
 * The comment above its definition.
 */
documentation: string, 
/**
 * Where it is defined; `None` if it is built in.
 */
place: Place | null, 
/**
 * Whether that is in a library.
 */
is_library: boolean, 
/**
 * Whether it is being expanded, so that its name would be painted.
 */
is_disabled: boolean, };

/**
 * The link that opens `contents` on the site at `base`.
 */
export type MakeLink = { base: string, contents: Work, };

export type Markup = "paragraph" | { "heading": number } | "emphasis" | "strong" | "struck" | "quote" | { "list": number | null } | "item" | "table" | "head_row" | "row" | "table_cell" | { "link": string } | "rule" | "break" | "plain";

/**
 * Matches a pattern against a text. The reply is `None` if it does not match.
 */
export type MatchTree = { pattern: string, text: string, };

/**
 * A way to move from one step to another, in either [`Direction`].
 */
export type Motion = "Into" | "Over" | "Out" | { "Continue": Array<Breakpoint> } | { "Search": string };

/**
 * A shown call, whose own calls [`Children::within`] lists from its steps.
 */
export type Node = { 
/**
 * The step that starts it.
 */
step: number, 
/**
 * The first step after it.
 */
end: number, 
/**
 * The call as it is written.
 */
text: string, 
/**
 * How many of its steps are shown.
 */
shown: number, 
/**
 * Whether it makes calls that are shown.
 */
has_children: boolean, };

export type Notation = "markdown" | "latex";

/**
 * Opens a document, in place of any with its name. Nothing runs until something is asked of it.
 * If only some texts differ, the run goes on from before the first change.
 */
export type Open = { document: string, 
/**
 * The first is the one that is run.
 */
files: Array<ListedFile>, 
/**
 * Paths of those, each with another path to the same file, for `#pragma once`.
 */
aliases: Array<[string, string]>, unlisted: UnlistedFiles, settings: Settings, 
/**
 * Its libraries are downloaded, so a client lists only those that its user has agreed to.
 */
surroundings: Surroundings, 
/**
 * The line whose calls are to be asked about.
 */
at: At | null, 
/**
 * By default the result has all text but that of the downloaded headers.
 */
shown: Shown | null, 
/**
 * Whether findings will be asked for, so that one run can serve for those too.
 */
keeps_journal: boolean, 
/**
 * With these, no include folder is guessed, and they replace the settings' `defines`.
 */
flags: Flags | null, task: Task, filter: Filter, 
/**
 * A fixed time for `__DATE__` and `__TIME__`, in seconds since 1970. By default it is now.
 */
clock: number | null, 
/**
 * Makes again a run that was stopped: its summary's `last_step`.
 */
stop_after: number | null, };

/**
 * Reads a link's fragment, of either form. The reply is `None` if it is no link of ours.
 */
export type OpenLink = { fragment: string, 
/**
 * Their `bytes` limit bounds what it may unpack to.
 */
settings: Settings, };

/**
 * Hidden steps that the user asked to see.
 */
export type Opened = { 
/**
 * Their numbers, among all steps.
 */
steps: { start: number, end: number, }, 
/**
 * Whether it shows the preprocessor's details there, rather than library code.
 */
details: boolean, };

/**
 * The start of an invocation, or of what it expanded to.
 */
export type Opening = { 
/**
 * Its number, for a [`Folding`].
 */
invocation: number, 
/**
 * The name of the macro that it invokes.
 */
name: string, 
/**
 * Whether it is printed as it was written.
 */
is_folded: boolean, };

/**
 * Where a token came from.
 */
export type Origin = { 
/**
 * Where it is written.
 */
at: Loc, 
/**
 * The last step that made or marked it, or 0 if it is as the source has it.
 */
step: number, };

/**
 * One printed line.
 */
export type OutlineLine = { 
/**
 * Its indentation in columns.
 */
indent: number, 
/**
 * Its tokens, from left to right.
 */
tokens: Array<OutlineToken>, };

export type OutlinePage = { lines: Array<OutlineLine>, 
/**
 * The lines of the whole outline.
 */
total: number, };

/**
 * One printed token.
 */
export type OutlineToken = { 
/**
 * Its text in the result, cut short if it is very long.
 */
text: string, 
/**
 * Its lexical class, for highlighting.
 */
kind: TokenKind, 
/**
 * Whether a space goes before it.
 */
space: boolean, 
/**
 * The invocations that start with it, outermost first.
 */
opens: Array<Opening>, 
/**
 * The number of the invocation that renamed it.
 */
stamp: number | null, 
/**
 * Where its macro is defined, or where the name that it is was declared.
 */
definition: Place | null, };

/**
 * The cells of a `.mc` file.
 */
export type ParseNotebook = { text: string, };

export type PickedToken = { "in_result": number } | { "at_step": { piece: Piece, step: number, } };

/**
 * One token on display.
 */
export type Piece = { 
/**
 * Its spelling, which ends in an ellipsis if it was too long to show.
 */
text: string, 
/**
 * Its lexical class, by which a front end colours it.
 */
kind: TokenKind, 
/**
 * Whether a space goes before it.
 */
space: boolean, 
/**
 * Whether it is part of the redex or of the change.
 */
marked: boolean, 
/**
 * Whether it is painted blue.
 */
painted: boolean, 
/**
 * Where it came from; notation comes from nowhere.
 */
origin: Origin | null, };

/**
 * A span as people count: lines and characters, both from 1, the end exclusive.
 */
export type Place = { 
/**
 * The path by which the file was opened.
 */
file: string, 
/**
 * The line on which it starts.
 */
line: number, 
/**
 * The first character on that line.
 */
column: number, 
/**
 * The line on which it ends.
 */
end_line: number, 
/**
 * The character after the last one.
 */
end_column: number, };

export type PlacedDecision = { step: number, 
/**
 * Code stands between backquotes.
 */
clause: string, 
/**
 * That of the definition of the macro that did it.
 */
place: Place | null, };

export type PlacedEdit = { place: Place, text: string, };

export type PlacedFix = { 
/**
 * What it does, as a button would say it. Code stands between backquotes.
 */
title: string, 
/**
 * All in one file, in order.
 */
edits: Array<PlacedEdit>, };

/**
 * The `.mc` file of some cells.
 */
export type PrintNotebook = { cells: Array<Cell>, };

export type Problem = { report: Report, 
/**
 * The kind of mistake, if it is a known one.
 */
code: Code | null, 
/**
 * Whether it is only likely to be a mistake.
 */
is_guess: boolean, fix: PlacedFix | null, quote: Quote | null, 
/**
 * For the first few links of the report's chain; `None` where it would only repeat `quote`.
 */
chain_quotes: Array<Quote | null>, };

export type Problems = { problems: Array<Problem>, 
/**
 * Whether any is an error.
 */
has_failed: boolean, 
/**
 * Whether the run failed only for lack of a C compiler.
 */
needs_compiler: boolean, };

/**
 * The steps of a run by macro. A hidden call's steps count as its nearest shown caller's own, and
 * the preprocessor steps that serve the machine count only when they are shown.
 */
export type Profile = { 
/**
 * All the steps counted.
 */
total: number, 
/**
 * A row for each macro, costliest first.
 */
table: Array<ProfileRow>, 
/**
 * The flames, each after its caller's. A recursive call is drawn as part of the outermost one.
 */
flames: Array<Flame>, };

/**
 * What all the calls of one macro cost, in steps.
 */
export type ProfileRow = { 
/**
 * The macro or metafunction.
 */
name: string, 
/**
 * How often it was called.
 */
calls: number, 
/**
 * The steps in it but not in the calls that it made.
 */
own: number, 
/**
 * The steps in it and in those calls.
 */
total: number, 
/**
 * The step that starts the first of these calls.
 */
step: number, };

/**
 * Where the current step stands in a derivation.
 */
export type Progress = "Ahead" | "Current" | "Inside" | "Done";

/**
 * Files and their options.
 */
export type Project = { 
/**
 * The first is the one that is run.
 */
files: Array<File>, 
/**
 * The language and options with which it is run.
 */
settings: Settings, };

export type Prose = { "text": string } | { "code": string } | { "block": { info: string, code: string, } } | { "element": [Markup, Array<Prose>] };

/**
 * The history of one token.
 */
export type Provenance = { 
/**
 * The spelling of the token that was asked about.
 */
text: string, 
/**
 * Why it, or a name that went into it, is a macro's name that was not expanded.
 */
excuse: Link | null, 
/**
 * What made it, latest first, back to the source.
 */
chain: Array<Link>, 
/**
 * The shown calls that had it as an argument, in order.
 */
carriers: Array<Link>, };

/**
 * The first line of a place.
 */
export type Quote = { line: string, 
/**
 * The bytes of it that the place covers.
 */
bytes: { start: number, end: number, }, };

export type ReadLesson = { text: string, };

export type ReadProse = { text: string, };

/**
 * A whole file as one tree, in phantom brackets.
 */
export type ReadTree = { document: string, };

export type Readiness = "ready" | "unfinished" | "empty";

/**
 * Records for a moment. MetaC and syntax macros do all their work in the first, unless the
 * host says that it is cancelled.
 */
export type Record = { document: string, };

/**
 * A step that another process took, already drawn.
 */
export type RecordedStep = { rule: string, subject: string, is_detail: boolean, 
/**
 * Whether it is inside a built-in macro.
 */
is_library: boolean, sentence: string, before: Array<Row>, after: Array<Row>, bindings: Array<Row>, 
/**
 * Its place and its depth, if the process ran a whole file.
 */
in_file?: [Span, number] | null, };

/**
 * The reply is `None` if there is no such call.
 */
export type Reduce = { document: string, 
/**
 * A step of the call. By default it is the calls that the document was opened at.
 */
step: number | null, 
/**
 * Whether a compiler must be able to run it too. It then holds the real Metalang99's
 * interpreter, if the call uses that.
 */
is_for_compiler: boolean, };

export type Reduction = { 
/**
 * One file, which opens at the call's first step.
 */
work: Work, 
/**
 * The macro that is called, and where.
 */
name: string, place: Place | null, 
/**
 * How many errors the run had before the call. They may have changed its macros.
 */
earlier_errors: number, };

/**
 * Which part of a machine's state a row shows.
 */
export type Register = { "frame": number } | "earlier_frames" | "bottom" | "folder" | "accumulator" | "control" | "result";

/**
 * A [`Diagnostic`] that stands without the sources.
 */
export type Report = { 
/**
 * Whether the result is partial, doubtful or only remarkable.
 */
severity: Severity, 
/**
 * The problem alone; its causes and cures are hints.
 */
message: string, 
/**
 * The text to blame; `None` if no file holds it, as for a main file that is missing.
 */
place: Place | null, 
/**
 * Causes and possible edits.
 */
hints: Array<string>, 
/**
 * The calls and expansions that led here, innermost first.
 */
chain: Array<ReportLink>, 
/**
 * The number of the step that shows an error, counting hidden steps too.
 */
step: number | null, };

/**
 * A [`Link`] that stands without the sources.
 */
export type ReportLink = { 
/**
 * For example "in the expansion of `F`".
 */
message: string, 
/**
 * Where that call is written.
 */
place: Place | null, };

/**
 * A labelled run of tokens.
 */
export type Row = { 
/**
 * For example a parameter's name; empty if the row stands alone. For a machine's state,
 * [`Register::of`](super::Register::of) reads it.
 */
label: string, 
/**
 * The tokens, with notation where some were left out.
 */
pieces: Array<Piece>, 
/**
 * Whether a larger [`Detail`] would show more.
 */
is_cut: boolean, };

/**
 * Runs a cell. A document that is then opened on the same cell shows the steps that it took.
 */
export type RunCell = { 
/**
 * The document whose limits hold, and whose listed files `load` reads.
 */
document: string, cell: CellInput, };

export type RunStatus = { "running": number } | { "finished": Summary };

/**
 * A call's text with some of the calls in it opened.
 */
export type Rung = { 
/**
 * The tokens that the latest opening brought are marked.
 */
row: Row, 
/**
 * The calls that can be opened in it, from left to right.
 */
calls: Array<InnerCall>, 
/**
 * The steps of the calls that are opened.
 */
opened: Array<number>, };

/**
 * Changes which steps are shown, and tells how many are.
 */
export type SetFilter = { document: string, filter: Filter, };

/**
 * The options that a user can choose.
 */
export type Settings = { 
/**
 * The main file's language.
 */
language: Language, 
/**
 * The standard that the preprocessor follows.
 */
standard: Standard, 
/**
 * See [`Options::plain`].
 */
plain: boolean, 
/**
 * gcc's `-D`, one to a line.
 */
defines: string, 
/**
 * The limits that differ from the defaults.
 */
limits: Array<[Limit, number]>, 
/**
 * How a MetaC main file is shown and run. Other languages ignore it.
 */
view: View, 
/**
 * The explorer's pattern.
 */
pattern: string, 
/**
 * The explorer's template.
 */
template: string, };

/**
 * How much a diagnostic matters.
 */
export type Severity = "error" | "warning" | "note";

/**
 * A link to `contents` on the site at `base`, in each form that people paste.
 */
export type Share = { base: string, contents: Work, };

/**
 * Which text goes into the result. The `#include` line of a header that is left out stays there.
 */
export type Shown = "everything" | { "outside": Array<string> } | "users_files" | "main_file" | "calls";

/**
 * Whether a document can include the headers that come with the site.
 */
export type SiteHeaders = "as_in_version1" | "off" | "on";

export type Snippets = { link: Address, markdown: string, 
/**
 * HTML for a page that may load the site's script.
 */
embed: string, 
/**
 * HTML for one that may not.
 */
frame: string, };

/**
 * The bytes from `start` up to `end`, in one file.
 */
export type Span = { 
/**
 * The position of the first byte inside it.
 */
start: Loc, 
/**
 * One past the last byte.
 */
end: Loc, };

/**
 * A standard of C or C++, as gcc's `-std` names it.
 */
export type Standard = string;

/**
 * One line of a state.
 */
export type StateRow = { 
/**
 * The part of a machine that it shows, if it is a machine's.
 */
register: Register | null, 
/**
 * What to write beside it: a parameter's or register's name, or nothing.
 */
name: string, 
/**
 * As `name`, but each frame of K has its own.
 */
label: string, pieces: Array<Piece>, 
/**
 * Whether more detail would show more of it.
 */
is_cut: boolean, 
/**
 * Whether the step's `shared` rows stand for it.
 */
is_shared: boolean, };

export type Step = { 
/**
 * Its number among all steps.
 */
step: number, 
/**
 * Its position among the shown steps; for a hidden one, that of the shown step before it.
 */
position: number, 
/**
 * Whether the filter hides it. A jump can land on such a step.
 */
is_hidden: boolean, lang: StepLanguage, 
/**
 * Its rule's name.
 */
rule: string, is_error: boolean, 
/**
 * The macro concerned, if the step starts or enters a call.
 */
subject: string | null, 
/**
 * What happened and why. Code stands between backquotes.
 */
sentence: string, 
/**
 * The source to highlight.
 */
place: Place | null, 
/**
 * The innermost place in the user's own code, when `place` is in a library.
 */
user_place: Place | null, 
/**
 * The state before, with the part that is about to change marked.
 */
before: Array<StateRow>, 
/**
 * The state after, with the change marked.
 */
after: Array<StateRow>, 
/**
 * The lower part of K, if it has frames that both states share, so that it can be drawn once.
 */
shared: Array<StateRow>, 
/**
 * What each parameter stands for.
 */
bindings: Array<StateRow>, 
/**
 * The unfinished calls, innermost first.
 */
stack: Array<CallView>, 
/**
 * Hidden steps under this one that can be shown.
 */
openings: Array<Opened>, 
/**
 * The derivation that it is part of, in a language that has them.
 */
derivation: Derivation | null, };

/**
 * Whose rule a step follows. One run may mix two: C's preprocessor hands `ML99_EVAL` to a machine.
 */
export type StepLanguage = "cpp" | "ml99" | "macrolop" | "metac" | "syntax" | "other";

export type Steps = { 
/**
 * How many steps are shown in all.
 */
shown: number, steps: Array<Step>, };

/**
 * Ends a run where it stands. Its steps so far can be looked at.
 */
export type Stop = { document: string, };

/**
 * What there is to know of a finished run without asking further.
 */
export type Summary = { 
/**
 * How many steps the filter shows.
 */
shown: number, 
/**
 * How many there are in all.
 */
last_step: number, 
/**
 * The length of the result.
 */
tokens: number, was_stopped: boolean, reports: Array<Report>, branches: Array<BranchView>, budget: Budget | null, 
/**
 * The user's files that were read, other than the main one.
 */
headers: Array<string>, 
/**
 * Whether it went without a standard header.
 */
lacks_headers: boolean, 
/**
 * Why the site's headers could not be downloaded, if it tried.
 */
download_failure: string | null, 
/**
 * From the start of the recording, with the pauses between its slices.
 */
milliseconds: number, };

/**
 * What a document runs with besides its own files. The default is all that version 1 knew.
 */
export type Surroundings = { 
/**
 * The standard headers, and the libraries that the site's owner has packed.
 */
headers: SiteHeaders, 
/**
 * The addresses of other libraries: of a folder, or of a GitHub repository at a tag.
 */
libraries: Array<string>, 
/**
 * The compiler to stand in for, if it is not the built-in gcc.
 */
compiler: Compiler | null, };

/**
 * The next part of the result, with the source's line breaks. A long result so needs little
 * memory. The run may forget those parts, so only its problems can be asked for afterwards.
 */
export type TakeText = { document: string, };

export type Target = { "position": number } | { "step": number } | { "near": number } | { "move": { from: number, direction: Direction, motion: Motion, } };

/**
 * What to do with a MetaC document. The other languages only ever run their main file.
 */
export type Task = "main" | "translate" | { "cell": CellInput } | { "remote_cell": { text: string, steps: Array<RecordedStep>, } } | { "remote_file": Array<RecordedStep> };

export type TextLayout = "raw" | "formatted" | "with_lines";

export type TextPart = { text: string, is_last: boolean, };

/**
 * The lexical class of a token.
 */
export type TokenKind = "name" | "number" | "character" | "string" | "punctuator" | "directive" | "other" | "notation";

/**
 * Gives the next few steps of one pass over the run. Nothing is recorded, so memory stays flat
 * however long it is. The filter's hidden macros and files have no effect here. If the document
 * was opened at a line, these are the steps of the calls there.
 */
export type Trace = { document: string, };

export type TraceBatch = { steps: Array<TracedStep>, has_ended: boolean, };

/**
 * The same for all that a compiler printed, as problems that quote their lines.
 */
export type TraceCompilerOutput = { document: string, output: string, };

/**
 * Moves a compiler's reports about [that program](GetProgram) to the source.
 */
export type TraceReports = { document: string, reports: Array<Report>, };

/**
 * What is known of a step without looking at later ones.
 */
export type TracedStep = { lang: StepLanguage, rule: string, 
/**
 * How many unfinished calls surround it.
 */
depth: number, sentence: string, place: Place | null, 
/**
 * The call in the source that it is part of.
 */
call: Place | null, before: Array<Row>, 
/**
 * `None` if it is the next step's state before.
 */
after: Array<Row> | null, bindings: Array<Row>, };

/**
 * Where to look for a file that the document does not list.
 */
export type UnlistedFiles = "surroundings" | "host";

export type Verdict = "right" | { "wrong": string } | "failed";

/**
 * How MetaC's main file is shown and run.
 */
export type View = "text" | "notebook" | "explorer";

export type Window = { 
/**
 * The lines of the whole result.
 */
total: number, 
/**
 * The index among them of the first one here.
 */
first: number, lines: Array<WindowLine>, };

export type WindowLine = { indent: number, 
/**
 * The index in the result of its first token.
 */
first_token: number, pieces: Array<Piece>, };

/**
 * All that a link holds.
 */
export type Work = { 
/**
 * The files, and where their user stands.
 */
document: Document, 
/**
 * What they run with.
 */
surroundings: Surroundings, };

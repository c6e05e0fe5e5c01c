//! The built-in macros. Each expands to plain C; the `_mc_` functions in it are the [`Runtime`]'s.

use super::dispatch::{Builtin, MACRO_HINT, head};
use super::runtime::MacroSource;
use super::{Failure, FailureKind, Macros, Runtime, Tree, backquote, macroexpand, matcher};

/// Applies `builtin` to a form that has its head.
pub(super) fn expand(
    builtin: Builtin,
    process: &mut dyn Macros,
    form: Tree,
) -> Result<Tree, Failure> {
    let runtime = process.runtime();
    let (pattern, template) = match builtin {
        Builtin::Backquote => return expand_backquote(runtime, form),
        Builtin::Ucase => return expand_ucase(runtime, form),
        Builtin::Umacro => return expand_umacro(process, form),
        Builtin::InitFun => return expand_init_fun(runtime, form),
        Builtin::Push => ("push($item, $place)", "{$place = cons($item, $place);}"),
        Builtin::Dolist => (
            "dolist($item, $list){$body}",
            "{for(expptr $rest = $list; cellp($rest); $rest = cdr($rest)){
                expptr $item = car($rest); (void)$item; {$body}}}",
        ),
        Builtin::Sformat => ("sformat($arguments)", "_mc_format($arguments)"),
        Builtin::Mcprint => ("mcprint($arguments)", "{_mc_print($arguments);}"),
        Builtin::InMemoryFrame => (
            "in_memory_frame($statement)",
            "{push_memory_frame(); {$statement;} pop_memory_frame();}",
        ),
        Builtin::ExpFromUndoFrame => (
            "exp_from_undo_frame($value)",
            "_mc_leave_frame((_mc_enter_frame(), ($value)))",
        ),
    };
    runtime.rewrite(form, pattern, template)
}

impl Runtime {
    /// Takes `form` apart by `pattern`, if it fits.
    fn parts<const N: usize>(&mut self, form: Tree, pattern: &str) -> Option<[Tree; N]> {
        let pattern = super::read(&mut self.trees, pattern).ok()?;
        let bindings = matcher::compare(&self.trees, pattern, form, |_| {}).ok()?;
        let values: Vec<Tree> = bindings.into_iter().map(|(_, value)| value).collect();
        values.try_into().ok()
    }

    fn mismatch(&mut self, form: Tree, pattern: &str) -> Failure {
        let pattern = super::read(&mut self.trees, &format!("{{{pattern}}}")).ok();
        self.match_failure(Some(form), pattern)
    }

    /// Fills `template`. A hole with no value gets a fresh symbol, the same for each name.
    fn build(&mut self, template: &str, values: &[(impl ToString, Tree)]) -> Result<Tree, Failure> {
        let template = super::read(&mut self.trees, template)?;
        let mut known: Vec<(String, Tree)> = values
            .iter()
            .map(|(name, value)| (name.to_string(), *value))
            .collect();
        let mut values = Vec::new();
        for hole in backquote::holes(&mut self.trees, template) {
            let name = self
                .trees
                .excerpt(backquote::expression(&self.trees, hole), 60);
            let value = known
                .iter()
                .find(|(known, _)| *known == name)
                .map(|&(_, value)| value)
                .unwrap_or_else(|| self.gensym(&name));
            known.push((name, value));
            values.push(value);
        }
        Ok(backquote::fill_with(&mut self.trees, template, &values))
    }

    /// Takes `form` apart by `pattern`, and fills `template` with the parts.
    fn rewrite(&mut self, form: Tree, pattern: &str, template: &str) -> Result<Tree, Failure> {
        let read = super::read(&mut self.trees, pattern)?;
        let bindings = matcher::compare(&self.trees, read, form, |_| {})
            .map_err(|_| self.mismatch(form, pattern))?;
        let named = |(name, value)| (self.trees.excerpt(name, 60), value);
        let values: Vec<(String, Tree)> = bindings.into_iter().map(named).collect();
        self.build(template, &values)
    }

    /// `parts` side by side.
    fn sequence(&mut self, parts: &[Tree]) -> Tree {
        self.trees.list(parts, Tree::EMPTY)
    }
}

fn expand_backquote(runtime: &mut Runtime, form: Tree) -> Result<Tree, Failure> {
    let Some(template) = backquote::template_of(&runtime.trees, form) else {
        return Ok(form);
    };
    let code = runtime.quote(template)?;
    let holes = backquote::holes(&mut runtime.trees, template);
    let count = runtime.trees.atom(&holes.len().to_string());
    let mut arguments = Vec::new();
    for hole in holes {
        let value = backquote::expression(&runtime.trees, hole);
        arguments.push(runtime.build(", _mc_tree(($value))", &[("value", value)])?);
    }
    let arguments = runtime.sequence(&arguments);
    runtime.build(
        "_mc_fill($code, $count $arguments)",
        &[("code", code), ("count", count), ("arguments", arguments)],
    )
}

/// No `goto` and no loop, so that `break` and `continue` in a body reach the surrounding code.
fn expand_ucase(runtime: &mut Runtime, form: Tree) -> Result<Tree, Failure> {
    const SHAPE: &str = "ucase{$subject; $rules}";
    let [value, mut rules] = runtime
        .parts(form, SHAPE)
        .ok_or_else(|| runtime.mismatch(form, SHAPE))?;
    let subject = runtime.gensym("subject");
    let is_done = runtime.gensym("done");
    let mut attempts = Vec::new();
    let mut heads = Vec::new();
    loop {
        let last = rule_parts(runtime, rules);
        let next = runtime.trees.split(rules).filter(|_| last.is_none());
        let Some(rule) = last.or_else(|| rule_parts(runtime, next?.0)) else {
            const FORMS: &str = "{pattern}:{body} or {pattern}.(guard):{body}";
            let found = runtime.trees.excerpt(rules, 60);
            let message = format!("a rule of ucase must be {FORMS}, not `{found}`");
            return Err(FailureKind::Expansion.because(message));
        };
        attempts.push(expand_rule(runtime, &rule, subject, is_done)?);
        heads.push(rule.head);
        let Some((_, rest)) = next else { break };
        rules = rest;
    }
    heads.reverse();
    let attempts = runtime.sequence(&attempts);
    let heads = runtime.sequence(&heads);
    let values = [
        ("subject", subject),
        ("value", value),
        ("done", is_done),
        ("attempts", attempts),
        ("heads", runtime.quote(heads)?),
    ];
    let template = "{expptr $subject = ($value); int $done = 0; $attempts
        if(!$done){match_failure($subject, _mc_quoted($heads));}}";
    runtime.build(template, &values)
}

struct Rule {
    /// The pattern in its braces, with any guard.
    head: Tree,
    pattern: Tree,
    guard: Tree,
    body: Tree,
}

fn rule_parts(runtime: &mut Runtime, rule: Tree) -> Option<Rule> {
    let [head, body] = runtime.parts(rule, "$head : {$body}")?;
    let unguarded = runtime
        .parts(head, "{$pattern}")
        .map(|[pattern]| [pattern, Tree::character(b'1')]);
    let [pattern, guard] = unguarded.or_else(|| runtime.parts(head, "{$pattern}.($guard)"))?;
    Some(Rule {
        head,
        pattern,
        guard,
        body,
    })
}

fn expand_rule(
    runtime: &mut Runtime,
    rule: &Rule,
    subject: Tree,
    is_done: Tree,
) -> Result<Tree, Failure> {
    let mut declarations = Vec::new();
    for (index, name) in matcher::variables(&runtime.trees, rule.pattern)?
        .into_iter()
        .enumerate()
    {
        let index = runtime.trees.atom(&index.to_string());
        // The parentheses keep a variable that is named like a macro from being a head.
        declarations.push(runtime.build(
            "expptr ($name) = _mc_binding($index); (void)($name);",
            &[("name", name), ("index", index)],
        )?);
    }
    let declarations = runtime.sequence(&declarations);
    let pattern = runtime.quote(rule.pattern)?;
    let values = [
        ("subject", subject),
        ("done", is_done),
        ("pattern", pattern),
        ("declarations", declarations),
        ("guard", rule.guard),
        ("body", rule.body),
    ];
    runtime.build(
        "if(!$done && _mc_match($pattern, $subject)){$declarations if($guard){$done = 1; {$body}}}",
        &values,
    )
}

fn expand_umacro(process: &mut dyn Macros, form: Tree) -> Result<Tree, Failure> {
    const SHAPE: &str = "umacro{$pattern}{$body}";
    let runtime = process.runtime();
    let [pattern, body] = runtime
        .parts(form, SHAPE)
        .ok_or_else(|| runtime.mismatch(form, SHAPE))?;
    let Some(head) = head(&runtime.trees, pattern).filter(|&head| head != Tree::DOLLAR) else {
        let pattern = runtime.trees.excerpt(pattern, 60);
        let message = format!("illegal pattern in umacro: `{pattern}` has no head");
        return Err(FailureKind::Expansion.because(message));
    };
    let values = [
        ("function", runtime.gensym(MACRO_HINT)),
        ("pattern", pattern),
        ("body", body),
        ("head", runtime.quote(head)?),
    ];
    let definition = runtime.build(
        "expptr $function(expptr e){ucase{e; {$pattern}:{$body}} return NULL;}",
        &values,
    )?;
    let installation = runtime.build("set_macro(_mc_quoted($head), $function);", &values)?;
    let definition = macroexpand(process, definition)?;
    let runtime = process.runtime();
    runtime.preambles.push(definition);
    runtime.init_forms.push(installation);
    let excerpt = |tree| runtime.trees.excerpt(tree, 600);
    runtime.macro_sources.push(MacroSource {
        head: excerpt(head),
        pattern: excerpt(pattern),
        body: excerpt(body),
        span: runtime.journal.cell(),
        steps_before: runtime.journal.entries.len(),
    });
    runtime.build("expptr $function(expptr e);", &values)
}

fn expand_init_fun(runtime: &mut Runtime, form: Tree) -> Result<Tree, Failure> {
    const SHAPE: &str = "init_fun($name)";
    let [name] = runtime
        .parts(form, SHAPE)
        .ok_or_else(|| runtime.mismatch(form, SHAPE))?;
    let forms = std::mem::take(&mut runtime.file_init_forms);
    let body = runtime.sequence(&forms);
    runtime.build("void $name(){$body}", &[("name", name), ("body", body)])
}

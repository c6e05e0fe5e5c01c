//! Parsing an invocation, in challenge rounds among the definitions of one name.

use std::rc::Rc;

use super::definition::{Parameter, Wants};
use super::first::Bits;
use super::fragment::{Argument, Fit, Item, Node, Round, Verdict};
use super::parser::{Next, Parser, Pending};
use crate::diagnostic::{Checked, Diagnostic, Link};

impl Parser<'_> {
    /// Takes the placeholder here, or begins the invocation.
    pub fn splice(&mut self) -> Next {
        self.take_directives();
        let start = self.at;
        let Some(group) = self.macro_at(start) else {
            self.items.push(Item::Hole {
                token: start,
                fit: Fit::default(),
            });
            self.at = start + 1;
            self.last_splice = start..start + 1;
            return Next::Return(true);
        };
        if let Some(&node) = self.parsed.get(&start) {
            return self.take_call(node);
        }
        let outer = self
            .invocations
            .last()
            .map_or(Rc::default(), |outer| outer.reserving.clone());
        let reserving = if outer.contains(&group) {
            outer
        } else {
            outer.iter().copied().chain([group]).collect()
        };
        self.begin(group, Rc::default(), reserving);
        self.at += 1;
        Next::Challenge
    }

    fn begin(&mut self, group: u32, follows: Rc<Bits>, reserving: Rc<[u32]>) {
        let node = Node {
            group,
            tokens: self.at..self.at,
            ..Node::default()
        };
        let survivors = self.world.groups[group as usize].definitions.clone();
        self.invocations.push(Pending {
            node,
            survivors,
            depth: self.depth(),
            argument: None,
            stops: Rc::default(),
            follows,
            reserving,
            guessed_type: None,
        });
    }

    fn take_call(&mut self, node: u32) -> Next {
        let tokens = &self.world.nodes[node as usize].tokens;
        self.at = tokens.end;
        self.last_splice = tokens.clone();
        self.items.push(Item::Call {
            node,
            fit: Fit::default(),
        });
        Next::Return(true)
    }

    fn parameters(&self, definition: u32, from: usize) -> &[Parameter] {
        &self.world.definition(definition).parameters[from..]
    }

    fn accepts(&self, parameter: &Parameter, guesses: bool) -> bool {
        let token = self.token();
        match parameter.wants {
            Wants::Token(symbol) => token.symbol == symbol && !token.is_backpinged,
            // A metamorph's own word may be a macro's name elsewhere.
            Wants::Morph(_)
                if parameter.starts.tokens.has(token.symbol) && !token.is_backpinged =>
            {
                true
            }
            _ => self.is_in(&parameter.starts, guesses && self.is_name_at(self.at)),
        }
    }

    /// The parameter that wins this round; `None` if no list that goes on can take the token.
    fn best<'p>(&self, lists: &[&'p [Parameter]], guesses: bool) -> Option<&'p Parameter> {
        let direct = lists
            .iter()
            .filter_map(|list| list.first())
            .filter(|parameter| self.accepts(parameter, guesses));
        direct.reduce(|best, other| {
            if matches!(other.wants, Wants::Token(_))
                || other.starts.is_within(&best.starts) && !matches!(best.wants, Wants::Token(_))
            {
                other
            } else {
                best
            }
        })
    }

    /// A parameter that can match nothing, so that the token is left for those after it.
    fn best_empty<'p>(&self, lists: &[&'p [Parameter]]) -> Option<&'p Parameter> {
        // The index of the first parameter that must take a token.
        let solid = |list: &[Parameter]| {
            list.iter()
                .position(|parameter| !parameter.starts.is_nullable)
        };
        let takes_token = |list: &[Parameter]| {
            let reach = solid(list).map_or(list.len(), |last| last + 1);
            list[..reach]
                .iter()
                .any(|parameter| self.accepts(parameter, true))
        };
        let skippable = || {
            let lists = lists.iter().copied();
            lists.filter(|list| list.first().is_some_and(|first| first.starts.is_nullable))
        };
        let none_has_ended = lists.iter().all(|list| !list.is_empty());
        let list = skippable()
            .find(|list| takes_token(list))
            .or_else(|| skippable().find(|list| solid(list).is_none()))
            .or_else(|| skippable().next().filter(|_| none_has_ended))?;
        Some(&list[0])
    }

    /// How a definition whose remaining parameters are `list` fares in a round that `winner` won.
    fn verdict(&self, list: &[Parameter], winner: Option<&Parameter>) -> Verdict {
        match (list.first(), winner) {
            (None, None) => Verdict::Survives,
            (None, Some(_)) => Verdict::Shorter,
            (Some(own), Some(winner)) if own.matches_same_as(winner) => Verdict::Survives,
            (Some(own), _) if self.accepts(own, false) => Verdict::LessSpecific,
            _ => Verdict::Mismatches,
        }
    }

    /// The parameters that each surviving definition has left.
    fn remaining(&self, pending: &Pending) -> Vec<&[Parameter]> {
        let rest = |&index: &u32| self.parameters(index, pending.node.rounds.len());
        pending.survivors.iter().map(rest).collect()
    }

    /// Plays one round of the innermost invocation, and starts on the parameter that wins it.
    pub fn challenge(&mut self) -> Checked<Next> {
        let Some(innermost) = self.invocations.len().checked_sub(1) else {
            return Ok(Next::Return(false));
        };
        let pending = &self.invocations[innermost];
        let lists = self.remaining(pending);
        if let [[]] = lists[..] {
            return Ok(self.end_invocation());
        }
        let sure = self.best(&lists, false);
        let winner = sure
            .or_else(|| self.best(&lists, true))
            .or_else(|| self.best_empty(&lists));
        let mut verdicts = Vec::new();
        let mut survivors = Vec::new();
        for (&definition, list) in pending.survivors.iter().zip(&lists) {
            let verdict = self.verdict(list, winner);
            verdicts.push((definition, verdict));
            if verdict == Verdict::Survives {
                survivors.push(definition);
            }
        }
        let round = Round {
            token: self.at,
            verdicts: verdicts.into(),
        };
        if survivors.is_empty() {
            let wanted = self.wanted_by(&lists);
            self.invocations[innermost].node.rounds.push(round);
            return Err(self.fail(|parser, context| parser.unexpected(parser.at, context, &wanted)));
        }
        let is_guess = sure.is_none();
        let winner = winner.map(|winner| (winner.wants, winner.group));
        let stops = match winner {
            None | Some((Wants::Token(_), _)) => Rc::default(),
            Some(_) => self.stops(pending, &survivors),
        };

        let mark = self.mark();
        let pending = &mut self.invocations[innermost];
        pending.node.rounds.push(round);
        pending.survivors = survivors;
        pending.stops = stops.clone();
        pending.guessed_type = is_guess.then_some(self.at);
        match winner {
            None => return Ok(self.end_invocation()),
            Some((Wants::Host(rule), _)) => {
                pending.argument = Some((mark, rule));
                return Ok(Next::Enter(self.grammar.calls[usize::from(rule)]));
            }
            Some((Wants::Morph(_), group)) => {
                let reserving = pending.reserving.clone();
                self.begin(group, stops, reserving);
            }
            Some((Wants::Token(_), _)) => {
                if self.token().has_directives() {
                    return Err(self.fail(Parser::misplaced_directive));
                }
                self.at += 1;
            }
        }
        Ok(Next::Challenge)
    }

    /// The error for a directive before one of the macro's own tokens, which leave no place for it
    /// in the result.
    fn misplaced_directive(&self, context: &str) -> Diagnostic {
        let token = self.token();
        let directive = self.world.directives_before(token)[0];
        let message = format!(
            "{context}a directive cannot stand before {}, which is the macro's own token",
            self.world.describe(token)
        );
        Diagnostic::error(directive.span, message)
            .hint("move it into an argument, or out of the invocation")
    }

    fn wanted_by(&self, lists: &[&[Parameter]]) -> Vec<String> {
        let mut wanted = Vec::new();
        for parameter in lists.iter().filter_map(|list| list.first()) {
            let tokens = parameter
                .starts
                .tokens
                .members()
                .map(|symbol| format!("`{}`", self.world.symbols.text(symbol)));
            let is_plain = parameter.starts.classes.members().next().is_none()
                && !matches!(parameter.wants, Wants::Host(_));
            let names: Vec<String> = if is_plain {
                tokens.collect()
            } else {
                vec![self.world.describe(&parameter.token)]
            };
            for name in names {
                if !wanted.contains(&name) {
                    wanted.push(name);
                }
            }
        }
        wanted
    }

    /// The tokens that the `survivors` spell out after the current parameter.
    fn stops(&self, pending: &Pending, survivors: &[u32]) -> Rc<Bits> {
        let mut stops = Bits::default();
        for &index in survivors {
            let mut can_end = true;
            for parameter in self.parameters(index, pending.node.rounds.len() + 1) {
                match parameter.wants {
                    Wants::Host(_) => {}
                    Wants::Token(symbol) => stops.insert(symbol),
                    Wants::Morph(_) => {
                        stops.add(&self.world.groups[parameter.group as usize].spelled_starts);
                    }
                }
                if !parameter.starts.is_nullable {
                    can_end = false;
                    break;
                }
            }
            if can_end {
                stops.add(&pending.follows);
            }
        }
        Rc::new(stops)
    }

    pub fn take_argument(&mut self, matched: bool) -> Checked<Next> {
        let Some((mark, rule)) = self
            .invocations
            .last_mut()
            .and_then(|pending| pending.argument.take())
            .filter(|_| matched)
        else {
            return Err(self.fail(Parser::complaint));
        };
        let argument = Argument::Tree(self.take_fragment(mark, rule));
        if let Some(pending) = self.invocations.last_mut() {
            pending.node.arguments.push(argument);
        }
        Ok(Next::Challenge)
    }

    fn end_invocation(&mut self) -> Next {
        let Some(Pending {
            node, survivors, ..
        }) = self.invocations.pop()
        else {
            return Next::Return(false);
        };
        let index = self.world.nodes.len() as u32;
        let start = node.tokens.start;
        self.world.nodes.push(Node {
            definition: survivors[0],
            tokens: start..self.at,
            ..node
        });
        match self
            .invocations
            .last_mut()
            .filter(|_| self.world.definition(survivors[0]).is_metamorph)
        {
            Some(outer) => outer.node.arguments.push(Argument::Morph(index)),
            None => {
                self.parsed.insert(start, index);
                return self.take_call(index);
            }
        }
        Next::Challenge
    }

    /// The error that `complain` makes, with the invocations around it. The innermost one's rounds
    /// are kept to be shown.
    fn fail(&mut self, complain: impl FnOnce(&Self, &str) -> Diagnostic) -> Box<Diagnostic> {
        const MOST_LINKS: usize = 12;
        let leaders = || {
            self.invocations
                .iter()
                .rev()
                .map(|pending| (pending, self.world.leader(pending.node.group)))
        };
        let innermost = leaders()
            .find(|(_, leader)| !leader.is_metamorph)
            .map(|(_, leader)| self.world.title(leader));
        let context = format!("in an invocation of {}: ", innermost.unwrap_or_default());
        let stopped_at = self.at;
        let mut error = complain(self, &context);
        // A list that ends early has stopped at the real mistake.
        if self.furthest.token > stopped_at
            && self.world.tokens[self.furthest.token as usize].span != error.span
        {
            let further = self.complaint("");
            error.chain.push(Link {
                message: format!("reading on from here fails too: {}", further.message),
                span: further.span,
            });
        }
        for (pending, leader) in leaders().take(MOST_LINKS) {
            error.chain.push(Link {
                message: format!("in this use of {}", self.world.title(leader)),
                span: self.world.tokens[pending.node.tokens.start as usize].span,
            });
        }
        error.chain.extend(leaders().next().map(|(_, leader)| Link {
            message: format!("{} is defined here", self.world.title(leader)),
            span: leader.name.span,
        }));
        if let Some(Pending { node, .. }) = self.invocations.pop() {
            self.world.failed_node = Some(self.world.nodes.len() as u32);
            let definition = self.world.groups[node.group as usize].definitions[0];
            self.world.nodes.push(Node {
                definition,
                tokens: node.tokens.start..self.at,
                arguments: Vec::new(),
                ..node
            });
        }
        error.into()
    }
}

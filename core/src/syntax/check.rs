//! The checks at definition time. Once they pass, every expansion ends and parses.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::definition::{Group, Parameter, Scope, Wants};
use super::first::Starts;
use super::grammar::RuleId;
use super::world::World;
use crate::diagnostic::{Checked, Diagnostic, Link, refuse};
use crate::trace::TokenKind;

impl World {
    fn reject<T>(&self, definition: u32, complaint: &str, other: Option<u32>) -> Checked<T> {
        let definition = self.definition(definition);
        let mut error = Diagnostic::error(
            definition.name.span,
            format!("{} {complaint}", self.title(definition)),
        );
        error.chain.extend(other.map(|other| Link {
            message: "the other definition is here".into(),
            span: self.definition(other).name.span,
        }));
        Err(error.into())
    }

    /// Checks a file's `own` definitions, as a set, among those that are `visible` in it.
    pub(super) fn check_package(&mut self, own: &[u32], mut visible: Vec<u32>) -> Checked<Scope> {
        visible.sort_unstable();
        visible.dedup();
        let mut scope = Scope::default();
        let first_group = self.groups.len() as u32;
        for index in visible {
            let definition = &self.definitions[index as usize];
            let names = if definition.is_metamorph {
                &mut scope.metamorphs
            } else {
                &mut scope.macros
            };
            let group = *names
                .entry(definition.name.symbol)
                .or_insert(self.groups.len() as u32) as usize;
            self.groups
                .resize_with(self.groups.len().max(group + 1), Group::default);
            self.groups[group].definitions.push(index);
            if self.leader(group as u32).results != definition.results {
                return self.reject(
                    index,
                    "has definitions with different result types",
                    Some(self.groups[group].definitions[0]),
                );
            }
        }
        let groups = first_group..self.groups.len() as u32;
        own.iter()
            .try_for_each(|&index| self.resolve_metamorphs(index, &scope))?;
        self.find_metamorph_starts(own, groups.clone())?;
        self.check_derivations(groups.clone())?;
        for group in groups {
            self.check_order(group)?;
            self.groups[group as usize].words = if self.leader(group).is_metamorph {
                Rc::default()
            } else {
                self.keywords_of(group)
            };
        }
        let mut invoked = Vec::new();
        for &index in own {
            let first_node = self.nodes.len();
            self.definitions[index as usize].bodies = self.parse_bodies(index, &scope)?;
            invoked.push(
                self.nodes[first_node..]
                    .iter()
                    .map(|node| node.group)
                    .collect(),
            );
        }
        self.check_recursion(own, &invoked).map(|()| scope)
    }

    fn resolve_metamorphs(&mut self, index: u32, scope: &Scope) -> Checked<()> {
        for position in 0..self.definition(index).parameters.len() {
            let definition = self.definition(index);
            let parameter = &definition.parameters[position];
            let Wants::Morph(name) = parameter.wants else {
                continue;
            };
            let complain = |complaint: String| {
                let title = self.title(definition);
                refuse(parameter.token.span, format!("in {title}: {complaint}"))
            };
            let Some(&group) = scope.metamorphs.get(&name) else {
                let name = self.symbols.text(name);
                return complain(format!("there is no metamorph `{name}`"));
            };
            let metamorph = self.leader(group);
            let slots = &definition.slots[parameter.slots.clone()];
            let wanted: Vec<RuleId> = slots.iter().map(|&(_, kind)| kind).collect();
            if wanted != metamorph.results {
                return complain(format!(
                    "{} gives `<{}>`, but this parameter takes `<{}>`",
                    self.title(metamorph),
                    self.type_list(&metamorph.results),
                    self.type_list(&wanted)
                ));
            }
            self.definitions[index as usize].parameters[position].group = group;
        }
        Ok(())
    }

    fn type_list(&self, types: &[RuleId]) -> String {
        let names = types.iter().map(|&kind| &*self.grammar.rule(kind).name);
        names.collect::<Vec<_>>().join(", ")
    }

    /// The metamorph groups among a definition's parameters.
    fn metamorphs_of(&self, definition: u32) -> impl Iterator<Item = u32> {
        let parameters = self.definition(definition).parameters.iter();
        parameters
            .filter(|parameter| matches!(parameter.wants, Wants::Morph(_)))
            .map(|parameter| parameter.group)
    }

    /// In these sets, `rules` are the groups that can come first.
    fn find_metamorph_starts(&mut self, own: &[u32], groups: std::ops::Range<u32>) -> Checked<()> {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for group in groups.clone() {
                let mut starts = Starts::clone(&self.groups[group as usize].starts);
                for &index in self.groups[group as usize]
                    .definitions
                    .iter()
                    .filter(|&&index| self.definition(index).is_metamorph)
                {
                    let is_nullable = self.definition(index).parameters.iter().all(|parameter| {
                        let mut first = Starts {
                            rules: Default::default(),
                            ..Starts::clone(&parameter.starts)
                        };
                        if let Wants::Morph(_) = parameter.wants {
                            first = Starts::clone(&self.groups[parameter.group as usize].starts);
                            first.rules.insert(parameter.group);
                        }
                        has_grown |= starts.add(&first);
                        first.is_nullable
                    });
                    has_grown |= is_nullable && !std::mem::replace(&mut starts.is_nullable, true);
                    if starts.rules.has(group) {
                        return self.reject(
                            index,
                            "is left-recursive: it can reach itself before it has taken a token",
                            None,
                        );
                    }
                }
                self.groups[group as usize].starts = Rc::new(starts);
            }
        }
        for group in groups {
            let leftmost = self.groups[group as usize]
                .starts
                .rules
                .members()
                .chain([group]);
            let definitions: Vec<u32> = leftmost
                .flat_map(|group| self.groups[group as usize].definitions.clone())
                .collect();
            for index in definitions {
                let is_nullable = |parameter: &&Parameter| match parameter.wants {
                    Wants::Morph(_) => self.groups[parameter.group as usize].starts.is_nullable,
                    _ => parameter.starts.is_nullable,
                };
                if let Some(Wants::Token(symbol)) = self
                    .definition(index)
                    .parameters
                    .iter()
                    .find(|parameter| !is_nullable(parameter))
                    .map(|first| first.wants)
                {
                    self.groups[group as usize].spelled_starts.insert(symbol);
                }
            }
        }
        for &index in own {
            for parameter in self.definitions[index as usize]
                .parameters
                .iter_mut()
                .filter(|parameter| matches!(parameter.wants, Wants::Morph(_)))
            {
                parameter.starts = self.groups[parameter.group as usize].starts.clone();
            }
        }
        Ok(())
    }

    fn check_derivations(&self, groups: std::ops::Range<u32>) -> Checked<()> {
        let mut barren: BTreeSet<u32> = groups
            .filter(|&group| self.leader(group).is_metamorph)
            .collect();
        let derives = |group: u32, barren: &BTreeSet<u32>| {
            self.groups[group as usize]
                .definitions
                .iter()
                .any(|&index| {
                    self.metamorphs_of(index)
                        .all(|inner| !barren.contains(&inner))
                })
        };
        while let Some(&group) = barren.iter().rfind(|&&group| derives(group, &barren)) {
            barren.remove(&group);
        }
        barren.first().map_or(Ok(()), |&group| {
            self.reject(
                self.groups[group as usize].definitions[0],
                "derives no string: each of its rules goes on for ever",
                None,
            )
        })
    }

    /// Challenge rounds must have one winner, whatever the input.
    fn check_order(&self, group: u32) -> Checked<()> {
        let definitions = &self.groups[group as usize].definitions;
        for (position, &later) in definitions.iter().enumerate() {
            for &earlier in &definitions[..position] {
                let left = &self.definition(earlier).parameters;
                let right = &self.definition(later).parameters;
                let complaint = match left
                    .iter()
                    .zip(right)
                    .find(|(left, right)| (left.wants, left.group) != (right.wants, right.group))
                {
                    None if left.len() == right.len() => {
                        "has two definitions with the same parameters".into()
                    }
                    Some((left, right))
                        if left.starts.meets(&right.starts)
                            && left.starts.is_within(&right.starts)
                                == right.starts.is_within(&left.starts) =>
                    {
                        let [left, right] =
                            [left, right].map(|parameter| self.describe(&parameter.token));
                        format!(
                            "has definitions that are not ordered by specificity: {left} and {right} can start alike, and neither is narrower"
                        )
                    }
                    _ => continue,
                };
                return self.reject(later, &complaint, Some(earlier));
            }
        }
        Ok(())
    }

    /// The groups that can be reached from `starts`, where `more` adds to a definition's metamorphs.
    fn reachable<'a>(&self, starts: &[u32], more: impl Fn(u32) -> &'a [u32]) -> BTreeSet<u32> {
        let mut found = BTreeSet::new();
        let mut pending = starts.to_vec();
        while let Some(group) = pending.pop() {
            for &index in self.groups[group as usize]
                .definitions
                .iter()
                .filter(|_| !found.contains(&group))
            {
                pending.extend(self.metamorphs_of(index).chain(more(index).iter().copied()));
            }
            found.insert(group);
        }
        found
    }

    fn keywords_of(&self, group: u32) -> Rc<[u32]> {
        let definitions = self
            .reachable(&[group], |_| &[])
            .into_iter()
            .flat_map(|group| &self.groups[group as usize].definitions);
        let words = definitions
            .flat_map(|&index| &self.definition(index).parameters)
            .filter(|parameter| parameter.token.kind == TokenKind::Name);
        words
            .map(|parameter| parameter.token.symbol)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// `invoked` has the groups that each of `own` uses in its bodies.
    fn check_recursion(&self, own: &[u32], invoked: &[Vec<u32>]) -> Checked<()> {
        let in_bodies = |index| {
            own.binary_search(&index)
                .map_or(&[][..], |position| &invoked[position])
        };
        let is_in =
            |index: &u32, group: u32| self.groups[group as usize].definitions.contains(index);
        match own.iter().find(|&index| {
            self.reachable(in_bodies(*index), in_bodies)
                .into_iter()
                .any(|group| is_in(index, group))
        }) {
            Some(&index) => {
                let through = in_bodies(index).iter().find(|&&first| {
                    self.reachable(&[first], in_bodies)
                        .into_iter()
                        .any(|group| is_in(&index, group))
                });
                let through = through
                    .map(|&group| self.title(self.leader(group)))
                    .unwrap_or_default();
                self.reject(
                    index,
                    &format!("is recursive: its body invokes {through}, which leads back to it"),
                    None,
                )
            }
            None => Ok(()),
        }
    }
}

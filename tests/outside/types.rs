//! What the tests against OCaml and Prolog share. It uses nothing of typesheet, so that it can judge it.

use std::collections::{HashMap, HashSet};

use crate::support::Workspace;

/// `usual`, or what `TYPESHEET_CASES` says.
pub fn cases(usual: usize) -> usize {
    std::env::var("TYPESHEET_CASES").map_or(usual, |count| count.parse().unwrap())
}

/// A linear congruential generator.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }
}

/// One object for each input.
pub fn batch(command: &str, inputs: &[String], flags: &[&str]) -> Vec<serde_json::Value> {
    let workspace = Workspace::new();
    workspace.write("inputs", inputs.join("\n"));
    let run = workspace.typesheet(&[&[command, "--batch", "inputs", "--format", "json"], flags].concat()).exits(0);
    let answers: Vec<_> = run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(answers.len(), inputs.len());
    answers
}

#[derive(Clone, Debug)]
pub enum Node {
    Var(String),
    Con(&'static str, Vec<usize>),
    /// A variable that `mu` or `as` binds.
    Alias(usize),
}

/// A type in typesheet's syntax or in OCaml's, as a graph.
#[derive(Debug)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub root: usize,
    names: HashMap<String, usize>,
    /// The tokens that are left, last first.
    tokens: Vec<String>,
}

impl Graph {
    pub fn read(text: &str) -> Self {
        let spaced = text.replace('(', " ( ").replace(')', " ) ").replace('.', " ");
        let tokens = spaced.split_whitespace().rev().map(str::to_owned).collect();
        let mut graph = Graph { nodes: vec![], root: 0, names: HashMap::new(), tokens };
        graph.root = graph.aliased();
        assert!(graph.tokens.is_empty(), "cannot read {text}");
        graph
    }

    fn takes(&mut self, token: &str) -> bool {
        self.tokens.pop_if(|next| next == token).is_some()
    }

    fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn aliased(&mut self) -> usize {
        let ty = self.arrow();
        if self.takes("as") {
            let var = self.atom();
            self.nodes[var] = Node::Alias(ty);
        }
        ty
    }

    fn arrow(&mut self) -> usize {
        let mut left = self.applied();
        if self.takes("*") {
            let right = self.applied();
            left = self.push(Node::Con("pair", vec![left, right]));
        }
        if !self.takes("->") {
            return left;
        }
        let right = self.arrow();
        self.push(Node::Con("arrow", vec![left, right]))
    }

    fn applied(&mut self) -> usize {
        let mut ty = self.atom();
        while let Some(con) = ["list", "ref"].into_iter().find(|con| self.takes(con)) {
            ty = self.push(Node::Con(con, vec![ty]));
        }
        ty
    }

    fn atom(&mut self) -> usize {
        let token = self.tokens.pop().unwrap();
        let node = match token.as_str() {
            "(" => {
                let ty = self.aliased();
                assert!(self.takes(")"));
                return ty;
            }
            "mu" => {
                let (name, outer) = (self.tokens.pop().unwrap(), self.names.clone());
                let var = self.push(Node::Alias(0));
                self.names.insert(name.clone(), var);
                self.nodes[var] = Node::Alias(self.arrow());
                self.names.remove(&name);
                self.names.extend(outer);
                return var;
            }
            "List" => Node::Con("list", vec![self.atom()]),
            "Ref" => Node::Con("ref", vec![self.atom()]),
            "Nat" | "int" => Node::Con("nat", vec![]),
            "Bool" | "bool" => Node::Con("bool", vec![]),
            "Unit" | "unit" => Node::Con("unit", vec![]),
            name if self.names.contains_key(name) => return self.names[name],
            name => {
                self.names.insert(name.into(), self.nodes.len());
                Node::Var(name.into())
            }
        };
        self.push(node)
    }

    fn resolved(&self, place: usize) -> usize {
        if let Node::Alias(next) = self.nodes[place] { self.resolved(next) } else { place }
    }

    /// Whether both unfold to the same tree, up to the names of variables.
    pub fn is_variant_of(&self, other: &Graph) -> bool {
        let (mut pending, mut seen) = (vec![(self.root, other.root)], HashSet::new());
        let (mut forth, mut back) = (HashMap::new(), HashMap::new());
        while let Some((own, theirs)) = pending.pop() {
            let (own, theirs) = (self.resolved(own), other.resolved(theirs));
            match (&self.nodes[own], &other.nodes[theirs]) {
                _ if !seen.insert((own, theirs)) => {}
                (Node::Var(_), Node::Var(_))
                    if *forth.entry(own).or_insert(theirs) == theirs && *back.entry(theirs).or_insert(own) == own => {}
                (Node::Con(a, left), Node::Con(b, right)) if a == b => {
                    pending.extend(left.iter().copied().zip(right.iter().copied()));
                }
                _ => return false,
            }
        }
        true
    }
}

#[test]
fn the_comparison_tells_types_apart() {
    let same = |first, second| Graph::read(first).is_variant_of(&Graph::read(second));
    assert!(same("mu a. a -> List b", "('x -> 'y list as 'x) -> 'y list"));
    assert!(!same("a -> b", "'a -> 'a") && !same("a -> a", "'a -> 'b"));
    assert!(!same("(a -> a) -> a", "'a -> 'a -> 'a") && !same("mu a. a -> b", "'b -> 'a as 'a"));
}

//! A derivation that grows in place. Every node has its final position from the first slide on.

use super::lists::Column;
use super::{Deck, HEIGHT, Slide, WIDTH};
use crate::error::Result;
use crate::render::canvas::{Canvas, Point, Text};
use crate::render::figure::{self, Figure, Fitted, Room};
use crate::render::fit::Fitter;
use crate::render::rulebook::{self, Variant};
use crate::render::{Language, statement};
use crate::syntax::print::{Formula, Printer, Prose, Sign, Token};
use crate::syntax::{Judgement, Op, Outcome, Rule, Style, distinct};
use crate::system::{Algorithm, Problem};
use crate::trace::{Derivation, Note};

const PANEL: f64 = 11.0;
/// From the top: the term, the tree, its legend, the rule in use.
const TREE_TOP: f64 = 1.8;
const TREE_FOOT: f64 = 12.7;
const RULE_TOP: f64 = 14.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    Hidden,
    /// Its context and term are known, and its result is not.
    Open,
    Done,
}

/// The order in which the algorithm opens and finishes the nodes, which are counted as a figure counts them.
fn events(node: &Derivation, algorithm: Algorithm, count: &mut usize, all: &mut Vec<(usize, Progress)>) {
    let own = *count;
    *count += 1;
    let declarative = matches!(algorithm, Algorithm::Rules | Algorithm::Subtyping);
    let opens = !node.premises.is_empty() && matches!(algorithm, Algorithm::Constraints | Algorithm::W);
    all.extend(declarative.then_some((own, Progress::Done)).or(opens.then_some((own, Progress::Open))));
    node.premises.iter().for_each(|premise| events(premise, algorithm, count, all));
    all.extend((!declarative).then_some((own, Progress::Done)));
}

/// Constraints gather beside the tree, so its judgements do without them.
fn without_constraints(node: &Derivation) -> Derivation {
    let mut judgement = node.judgement.clone();
    if let Some(outcome) = judgement.outcome_mut()
        && let Outcome::Constrained { ty, .. } = outcome
    {
        *outcome = Outcome::Typed(ty.clone());
    }
    Derivation::new(judgement, node.rule, node.premises.iter().map(without_constraints).collect())
}

struct Growth<'a> {
    problem: &'a Problem,
    nodes: Vec<&'a Derivation>,
    fitted: Fitted,
    width: f64,
    progress: Vec<Progress>,
}

impl Deck {
    pub(super) fn add_tree(&mut self, problem: &Problem, derivation: &Derivation) -> Result<()> {
        let (system, style) = (&problem.system, &problem.system.style);
        Fitter::new(style, Language::Typst, WIDTH).afford(derivation)?;
        let gathers = system.algorithm == Algorithm::Constraints;
        let width = if gathers { WIDTH - PANEL - 1.0 } else { WIDTH };
        let (room, shown) = (
            Room { width, height: TREE_FOOT - TREE_TOP, smallest: 0.9, repeats_cuts: true },
            without_constraints(derivation),
        );
        // The rule in use is named on each slide, so the labels are the first thing to go.
        let labelled = figure::fit(&shown, style, room, &|_| {});
        let fitted = if labelled.pieces.len() == 1 {
            labelled
        } else {
            figure::fit(&shown, style, room, &|figure| figure.label = Some(String::new()))
        };
        let nodes = derivation.nodes();
        let mut growth = Growth { problem, progress: vec![Progress::Hidden; nodes.len()], nodes, fitted, width };
        let (mut order, mut constraints) = (Vec::new(), Vec::new());
        events(derivation, system.algorithm, &mut 0, &mut order);
        let pieces: Vec<usize> = order.iter().map(|(place, _)| growth.piece_of(*place)).collect();

        for (step, &(place, progress)) in order.iter().enumerate() {
            growth.progress[place] = progress;
            let (node, known) = (growth.nodes[place], constraints.len());
            if progress == Progress::Done {
                constraints = distinct(constraints.into_iter().chain(node.added_constraints()));
            }
            let mut canvas = growth.draw(pieces[step], place);
            if gathers {
                let marked = if known < constraints.len() {
                    (known..constraints.len()).collect()
                } else {
                    vec![constraints.len()]
                };
                let column = Column {
                    heading: "constraints",
                    items: constraints.iter().map(|it| style.show(it)).collect(),
                    marked,
                };
                column.draw(&mut canvas, (WIDTH - PANEL, TREE_TOP), (PANEL, TREE_FOOT - TREE_TOP + 0.4), 1.0);
            }
            let (title, rule) = (statement::algorithm_name(system.algorithm).into(), style.rule(node.rule));
            let finished = !pieces[step + 1..].contains(&pieces[step]);
            self.push(Slide {
                title,
                rule,
                canvas,
                reason: reason(node, progress, system.algorithm, style),
                finished,
            })?;
        }
        Ok(())
    }
}

impl Growth<'_> {
    fn piece_of(&self, place: usize) -> usize {
        let holds =
            |figure: &Figure| figure.placed().iter().any(|it| it.figure.origin == Some(place) && !it.figure.is_cut());
        self.fitted.pieces.iter().position(|(_, figure)| holds(figure)).unwrap_or(0)
    }

    fn draw(&self, piece: usize, current: usize) -> Canvas {
        let (style, node, mut canvas) = (&self.problem.system.style, self.nodes[current], Canvas::default());
        let term = node
            .judgement
            .term()
            .map_or(Printer::new(style), |term| Printer::new(style).marking(term))
            .show(&self.problem.term);
        let lines = term.wrapped(WIDTH - 1.3);
        let line = lines.iter().position(|line| line.0.contains(&Token::MarkOn)).unwrap_or(0);
        let dots = |shown: bool| Formula(if shown { vec![Token::Sign(Sign::Dots)] } else { vec![] });
        let term = if lines.len() == 1 {
            term
        } else {
            style.show(&(dots(line > 0), &lines[line], dots(line + 1 < lines.len()))).clipped(WIDTH)
        };
        canvas.text(((WIDTH - term.width()) / 2.0, 1.0), 1.0, Text::Math(term));

        let ((name, figure), scale) = (&self.fitted.pieces[piece], self.fitted.scale);
        let (extent, lead) = (figure.extent(), name.as_ref().map_or(0.0, |_| figure::NAME_WIDTH));
        let left = (self.width - scale * (extent.width - lead)) / 2.0;
        let foot = TREE_FOOT - (TREE_FOOT - TREE_TOP - scale * extent.height).max(0.0) / 2.0;
        name.iter().for_each(|name| {
            canvas.text((left - scale * lead, foot - 0.35), scale, Text::Math(style.show(&(name, Sign::Equals))))
        });
        draw_figure(&mut canvas, figure, (left, foot), scale, &|figure| self.lines(figure, current));

        let used: Vec<Token> = figure
            .placed()
            .iter()
            .filter(|it| it.figure.origin == Some(current))
            .flat_map(|it| &it.figure.lines)
            .flat_map(|line| line.0.clone())
            .collect();
        let legend = self.legend(used, self.progress[current]);
        canvas.text((0.0, TREE_FOOT + 1.25), 0.85, Text::Math(legend.clipped(WIDTH / 0.85)));

        let rule = rulebook::figure(Variant::new(node.rule, node.judgement.term(), self.problem), &self.problem.system);
        let extent = rule.extent();
        let size = (WIDTH / extent.width).min((HEIGHT - RULE_TOP) / extent.height).min(0.9);
        draw_figure(&mut canvas, &rule, ((WIDTH - size * extent.width) / 2.0, HEIGHT), size, &|figure| {
            figure.lines.clone()
        });
        canvas
    }

    /// What the names in the current judgement stand for, and the names in those.
    fn legend(&self, mut used: Vec<Token>, progress: Progress) -> Formula {
        let style = &self.problem.system.style;
        if progress == Progress::Open {
            used.truncate(result_start(&used));
        }
        let (all, mut shown) = (self.fitted.names.legend(style), Vec::<&Formula>::new());
        while let Some(entry) = all.iter().rev().find(|entry| used.contains(&entry.0[0]) && !shown.contains(entry)) {
            used.extend(entry.0.iter().cloned());
            shown.push(entry);
        }
        style.show(&crate::syntax::print::List(&shown, Sign::Gap))
    }

    fn lines(&self, figure: &Figure, current: usize) -> Vec<Formula> {
        let progress = figure.origin.map_or(Progress::Done, |origin| self.progress[origin]);
        let is_current = figure.origin == Some(current) && !figure.is_cut();
        let mut lines = figure.lines.clone();
        match (progress, lines.last_mut()) {
            (Progress::Hidden, _) => lines.clear(),
            (Progress::Open, Some(last)) => last.0.truncate(result_start(&last.0)),
            _ => {}
        }
        lines.into_iter().map(|line| if is_current { line.marked() } else { line }).collect()
    }
}

/// Where the result starts: after the last `:` or `=` outside all brackets.
fn result_start(tokens: &[Token]) -> usize {
    let mut depth = 0;
    let is_divide = |token: &Token| {
        depth += if let Token::Sign(sign) = token { sign.nesting() } else { 0 };
        depth == 0 && matches!(token, Token::Sign(Sign::Colon | Sign::Equals))
    };
    tokens.iter().rposition(is_divide).map_or(tokens.len(), |place| place + 1)
}

/// `corner` is the figure's bottom left. A node for which `lines` gives nothing is not drawn.
fn draw_figure(
    canvas: &mut Canvas,
    figure: &Figure,
    corner: Point,
    scale: f64,
    lines: &dyn Fn(&Figure) -> Vec<Formula>,
) {
    let at = |x: f64, up: f64| (corner.0 + scale * x, corner.1 - scale * up);
    for node in figure.placed() {
        let (shown, top) = (lines(node.figure), node.foot + node.figure.own_height());
        for (row, (line, whole)) in shown.iter().zip(&node.figure.lines).enumerate() {
            let left = node.left + (node.figure.own_width() - whole.width()) / 2.0;
            canvas.text(at(left, top - figure::LINE * (row + 1) as f64 + 0.35), scale, Text::Math(line.clone()));
        }
        if let Some(label) = node.figure.label.as_ref().filter(|_| !shown.is_empty()) {
            let height = top + figure::BAR / 2.0;
            canvas.line(at(node.bar.0, height), at(node.bar.1, height));
            if !label.is_empty() {
                canvas.text(
                    at(node.bar.1 + figure::LABEL_GAP, height - 0.2),
                    scale * figure::LABEL_SIZE,
                    Text::Label(label.clone()),
                );
            }
        }
    }
}

fn reason(node: &Derivation, progress: Progress, algorithm: Algorithm, style: &Style) -> Prose {
    let (Judgement::Term { term, outcome, .. }, added) = (&node.judgement, node.added_constraints()) else {
        return Prose::text(if node.premises.is_empty() {
            "This coercion needs no premise."
        } else {
            "This coercion follows from smaller ones."
        });
    };
    let binder = term.binder().map(|(name, _)| name);
    let assumed = binder.and_then(|name| Some((name, node.premises.first()?.judgement.context()?.get(name)?)));
    let note = |wanted: fn(&Note) -> bool| node.notes.iter().find(|note| wanted(note));
    let Some(ty) = outcome.ty().filter(|_| progress == Progress::Done) else {
        return match (progress, node.rule, assumed, note(|it| matches!(it, Note::Unified(..)))) {
            (Progress::Done, _, _, Some(unified)) => style.prose("Here {}, so this call fails.", &[unified]),
            (Progress::Done, ..) => Prose::text("A call that this one made has failed, so it fails too."),
            (_, Rule::Abs | Rule::AbsInf, Some((name, scheme)), _) => {
                style.prose("Give {} the type {}, and go into the body.", &[name, scheme])
            }
            (_, Rule::Let | Rule::LetRec, ..) => Prose::text("Type the bound term first, and then the body."),
            (_, Rule::Op(Op::App), ..) => Prose::text("Type the function, and then its argument."),
            _ => Prose::text("Type each operand in turn."),
        };
    };
    let equations = crate::syntax::print::List(&added, Sign::Comma);
    let declarative = matches!(algorithm, Algorithm::Rules | Algorithm::Subtyping);
    match (node.rule, note(|it| !matches!(it, Note::Composed(..)))) {
        (Rule::Coerce, _) => style.prose("The term has a subtype of {}, so it has that type too.", &[ty]),
        (Rule::Let | Rule::LetRec, _)
            if let Some(Note::Generalized(_, scheme)) = note(|it| matches!(it, Note::Generalized(..)))
                && let Some(name) = binder =>
        {
            style.prose("The body has the type {}, with {} at the scheme {}.", &[ty, name, scheme])
        }
        (_, Some(Note::Instance(scheme, _))) => style.prose(
            if declarative { "{} is an instance of {}." } else { "{} is a fresh instance of {}." },
            &[ty, scheme],
        ),
        (_, Some(unified @ Note::Unified(..))) => style.prose("Here {}, which gives the type {}.", &[unified, ty]),
        (Rule::Var, _) if algorithm == Algorithm::Mitchell => style.prose("Assume a fresh type for {}.", &[term]),
        (Rule::Var, _) => style.prose("The context gives {} the type {}.", &[term, ty]),
        (Rule::Op(Op::App), _) if !added.is_empty() => {
            style.prose("The function must take the argument’s type to a fresh result: {}.", &[&equations])
        }
        _ if !added.is_empty() => style.prose("The rule asks for {}, and gives the type {}.", &[&equations, ty]),
        _ if node.premises.is_empty() => style.prose("{} has the type {}.", &[term, ty]),
        (Rule::Abs | Rule::AbsInf, _) if declarative => {
            Prose::text("To type a function, assume the parameter’s type and type the body.")
        }
        (Rule::Abs | Rule::AbsInf, _) => {
            style.prose("The function goes from its parameter’s type to its body’s: {}.", &[ty])
        }
        _ if declarative => {
            style.prose("To give the term the type {}, the rule needs a type for each of its parts.", &[ty])
        }
        _ => style.prose("From its premises the rule gives the type {}.", &[ty]),
    }
}

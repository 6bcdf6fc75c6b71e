//! `generate`: problems to a recipe, one a line.

use serde_json::{Value, json};

use super::output::{self, TextOrJson};
use super::{Status, json};
use crate::error::{Error, Result};
use crate::exercise::generate::{self, Generator, Recipe, Seat};
use crate::exercise::puzzle::Wishes;
use crate::exercise::{self, Header, Issued, Set, Spec, Spread};
use crate::limits;
use crate::system::Options;

#[derive(clap::Args)]
pub struct Generate {
    #[command(flatten)]
    recipe: Recipe,
    /// Assumptions for the terms to use, as in "f : forall a. a -> a"
    #[arg(long, value_name = "CTX")]
    context: Option<String>,
    /// How many problems, all of about the same work
    #[arg(long, default_value_t = 1, value_name = "N")]
    count: usize,
    /// Any text; the same seed gives the same problems
    #[arg(long, default_value = "0", allow_hyphen_values = true)]
    seed: String,
    /// JSON is one object a line
    #[arg(long, default_value = "text")]
    format: TextOrJson,
    #[command(flatten)]
    system: Options,
}

impl Generate {
    pub fn run(self) -> Result<Status> {
        if self.count > limits::STUDENTS {
            return Err(Error::limit("problems from one call", limits::STUDENTS).hint("lower `--count`"));
        }
        // A flag that is absent reads as `false`, which is no choice of the user's.
        let own = Options { recursive_types: self.system.recursive_types.filter(|on| *on), ..self.system.clone() };
        let (header, implied) = (Header::default(), self.recipe.implied(&own));
        let blank = Spec { context: self.context.clone(), system: own.over(&implied), ..Spec::default() };
        let generator = Generator::new(&self.recipe, &blank, Wishes::default(), &header)?;
        let ids: Vec<String> = (0..self.count).map(|number| number.to_string()).collect();
        let seats = ids.iter().map(|id| Seat { id, held: None, own: vec![] }).collect();
        let mut specs = limits::on_every_core(|| Ok(generate::deal(&generator, &self.seed, 0, seats)))?;
        for equations in specs.iter_mut().filter_map(|spec| spec.equations.as_mut()) {
            equations.retain(|c| c != '{' && c != '}');
        }

        let implied = json::object(json!(implied));
        let line = |spec: &Spec| match self.format {
            TextOrJson::Text => text(spec) + "\n",
            TextOrJson::Json => format!("{}\n", object(spec, &implied)),
        };
        output::print(&specs.iter().map(line).collect::<String>())?;
        if self.format == TextOrJson::Text {
            for (key, value) in &implied {
                let value = value.as_str().map(|word| format!(" {word}")).unwrap_or_default();
                output::warn(&format!("these problems are meant for `--{key}{value}`"));
            }
        }
        let spread = Spread::of(specs.iter().filter_map(|spec| spec.drawn.as_ref()));
        spread.and_then(Spread::shortage).inspect(|warning| output::warn(warning));
        Ok(Status::Done)
    }
}

/// What `build` says of the questions that it generated.
pub fn print_audit(set: &Set, issued: &Issued) -> Result<()> {
    let audit = exercise::audit(set, issued);
    audit.warnings.iter().for_each(|warning| output::warn(warning));
    output::print(&audit.table)
}

fn text(spec: &Spec) -> String {
    let given = spec.context.as_ref().map(|context| format!("{context} |- ")).unwrap_or_default();
    match (spec.term.as_ref().or(spec.equations.as_ref()), &spec.substitution, &spec.after, &spec.ty) {
        (Some(subject), ..) => given + subject,
        (None, Some(outer), Some(inner), Some(ty)) => format!("({outer} o {inner}) ({ty})"),
        (None, .., ty) => given + ty.as_deref().unwrap_or_default(),
    }
}

/// With the keys of a set file's question.
fn object(spec: &Spec, implied: &json::Object) -> Value {
    let context = spec.context.clone().or_else(|| spec.term.as_ref().map(|_| String::new()));
    let fields = [
        ("term", &spec.term),
        ("context", &context),
        ("equations", &spec.equations),
        ("substitution", &spec.substitution),
        ("after", &spec.after),
        ("type", &spec.ty),
        ("example", &spec.example),
    ];
    let present = fields.into_iter().filter_map(|(key, text)| Some((key.to_owned(), text.clone()?.into())));
    present.chain(implied.clone()).collect::<json::Object>().into()
}

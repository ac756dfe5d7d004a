//! SRFI 9 records, as vectors whose first element is their type.
//!
//! ```text
//! (define-record-type point        (define decase:point-type (decase:define-record-type 'point))
//!   (make-point x)                 (define (make-point x) (vector decase:point-type x))
//!   point?                   ==>   (define (point? object) ...)
//!   (x point-x))                   (define (point-x record) ...)
//! ```
//!
//! The supplied `vector?` is false of a vector that starts with a type.

use super::fitter::Fitter;
use super::names::spelling;
use crate::forms::Place;
use crate::hosts::{Call, PREFIX};
use crate::syntax::{Kind, Node};

const KEYWORDS: [&str; 6] = ["and", "define", "if", "lambda", "quote", "begin"];

/// The parts of a `define-record-type`.
pub struct Record<'t> {
    name: Node<'t>,
    /// Its name, and the fields that it takes.
    constructor: Option<(Node<'t>, Vec<Node<'t>>)>,
    predicate: Option<Node<'t>>,
    /// Each field's name, then its accessor and its modifier if it has them.
    fields: Vec<Vec<Node<'t>>>,
}

fn is_name(node: &Node<'_>) -> bool {
    node.is_symbol() && node.text() != "..."
}

/// A name alone, or a list of names.
fn names(node: Node<'_>) -> Option<Vec<Node<'_>>> {
    let names: Vec<Node<'_>> = if node.kind() == Kind::List { node.items().collect() } else { vec![node] };
    (!names.is_empty() && names.iter().all(is_name)).then_some(names)
}

impl<'t> Record<'t> {
    /// `None` for the records of R6RS, for those that inherit, and where a macro supplies the fields.
    pub fn read(form: Node<'t>) -> Option<Self> {
        let mut parts = form.items().rest();
        let (name, constructor, predicate) = (parts.next().filter(is_name)?, parts.next()?, parts.next()?);
        let fields: Vec<_> = parts.map(|field| names(field).filter(|names| names.len() <= 3)).collect::<Option<_>>()?;
        let is_field = |name: &Node<'_>| fields.iter().any(|field| field[0].name() == name.name());
        let constructor = match names(constructor) {
            None if constructor.text() == "#f" => None,
            Some(_) if constructor.is_atom() => Some((constructor, fields.iter().map(|field| field[0]).collect())),
            Some(names) if names[1..].iter().all(is_field) => Some((names[0], names[1..].to_vec())),
            _ => return None,
        };
        let is_predicate = is_name(&predicate);
        (is_predicate || predicate.text() == "#f").then(|| Self {
            name,
            constructor,
            predicate: is_predicate.then_some(predicate),
            fields,
        })
    }

    /// The procedures that it defines.
    pub fn procedures(&self) -> Vec<Node<'t>> {
        let of_fields = self.fields.iter().flat_map(|field| &field[1..]).copied();
        self.constructor.iter().map(|(name, _)| *name).chain(self.predicate).chain(of_fields).collect()
    }
}

/// Replaces the whole form. Returns `None`, with nothing changed, if it cannot.
pub fn define_record_type(fitter: &mut Fitter<'_>, form: Node<'_>, head: Node<'_>) -> Option<()> {
    let (record, sight) = (Record::read(form)?, fitter.sights.of(form)?);
    if !fitter.can_write(&KEYWORDS, form) {
        return None;
    }
    let spell = |node: Node<'_>| spelling(fitter, node).unwrap_or_else(|| node.text().to_owned());
    let procedures: Vec<String> = record.procedures().into_iter().map(spell).collect();
    let type_name = spell(record.name);
    let is_type_a_procedure = procedures.contains(&type_name);
    // In a template, only a name that the caller gives is new at each use on every host.
    let tag = if sight.in_template && !is_type_a_procedure { type_name.clone() } else { new_tag(fitter, &record) };
    let [vector, is_vector, length, same, eq, get, set] =
        ["vector", "vector?", "vector-length", "=", "eq?", "vector-ref", "vector-set!"].map(|name| {
            let is_own = procedures.iter().any(|procedure| procedure == name);
            if is_own { fitter.prelude.save(name) } else { fitter.host_procedure(name, form) }
        });
    let make_type = fitter.supply("define-record-type", Call::default(), head)?;
    let refuse = fitter.supply("wrong-record", Call::default(), head)?;

    let mut lines = vec![format!("(define {tag} ({make_type} '{type_name}))")];
    if tag != type_name && !is_type_a_procedure && fitter.sights.is_variable(&record.name.name()) {
        lines.push(format!("(define {type_name} '{type_name})"));
    }
    let mut procedures = procedures.iter();
    if let Some((_, taken)) = &record.constructor {
        // A field may have the name of something that the constructor needs.
        let is_needed = |field: Node<'_>| [&vector, &tag].iter().any(|name| name.eq_ignore_ascii_case(field.text()));
        let is_odd = |field: Node<'_>| is_needed(field) || !field.text().starts_with(|c: char| c.is_ascii_lowercase());
        let has_plain_names = !taken.iter().any(|&field| is_odd(field) || field.text().contains(char::is_uppercase));
        let parameter = |index: usize| match has_plain_names {
            true => taken[index].text().to_owned(),
            false => format!("field-{}", index + 1),
        };
        let value = |field: &Vec<Node<'_>>| taken.iter().position(|name| name.name() == field[0].name());
        let values = record.fields.iter().map(|field| value(field).map_or("#f".to_owned(), parameter));
        let parameters: String = (0..taken.len()).map(|index| format!(" {}", parameter(index))).collect();
        let values: String = values.map(|value| format!(" {value}")).collect();
        lines.push(format!("(define ({}{parameters})\n  ({vector} {tag}{values}))", procedures.next()?));
    }
    if record.predicate.is_some() {
        let (name, size) = (procedures.next()?, record.fields.len() + 1);
        lines.extend([
            format!("(define ({name} object)"),
            format!("  (and ({is_vector} object)"),
            format!("       ({same} ({length} object) {size})"),
            format!("       ({eq} ({get} object 0) {tag})))"),
        ]);
    }
    for (field, index) in record.fields.iter().zip(1..) {
        let uses = [("", format!("({get} object {index})")), (" value", format!("({set} object {index} value)"))];
        for ((value, action), name) in uses.into_iter().take(field.len() - 1).zip(&mut procedures) {
            lines.extend([
                format!("(define ({name} object{value})"),
                format!("  (if ({eq} ({get} object 0) {tag})"),
                format!("      {action}"),
                format!("      ({refuse} '{name} object)))"),
            ]);
        }
    }
    let is_one_form = sight.in_template || !matches!(sight.place, Place::Unit | Place::Statement);
    let code = lines.join("\n");
    let code = if is_one_form { format!("(begin\n  {})", code.replace('\n', "\n  ")) } else { code };
    fitter.edits.replace_form(form, code);
    Some(())
}

/// Two records of one program can have the same name, but hardly the same predicate.
fn new_tag(fitter: &mut Fitter<'_>, record: &Record<'_>) -> String {
    let name = record.predicate.or(record.procedures().first().copied()).unwrap_or(record.name).name();
    let word: String = name.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '-').collect();
    let plain = format!("{PREFIX}{}-type", word.to_ascii_lowercase());
    let (mut tag, mut number) = (plain.clone(), 1);
    while !fitter.tags.insert(tag.clone()) {
        number += 1;
        tag = format!("{plain}-{number}");
    }
    tag
}

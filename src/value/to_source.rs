//! Values as text that reads back as the same values.

use lexpr::Value;

use crate::support::limits::MAX_DEPTH;
use crate::support::stack::deeper;
use crate::syntax::number;

/// One form to a line.
pub fn write_forms(forms: &[Value]) -> String {
    let mut out = String::new();
    for form in forms {
        write(form, 0, &mut out);
        out.push('\n');
    }
    out
}

fn write(value: &Value, depth: usize, out: &mut String) {
    match value {
        // The reader reports the depth before it gets here.
        _ if depth > MAX_DEPTH => {}
        Value::Nil => *out += "#nil",
        Value::Null => *out += "()",
        Value::Bool(truth) => *out += if *truth { "#t" } else { "#f" },
        Value::Number(number) => match number.as_f64().filter(|_| number.is_f64()) {
            None => *out += &number.to_string(),
            Some(real) if real.is_nan() => *out += "+nan.0",
            Some(real) if real.is_infinite() => *out += if real > 0.0 { "+inf.0" } else { "-inf.0" },
            Some(real) => *out += &format!("{real:?}"),
        },
        Value::Char(character) if character.is_ascii_alphanumeric() => *out += &format!("#\\{character}"),
        Value::Char(character) => *out += &format!("#\\x{:x}", u32::from(*character)),
        Value::String(text) => write_quoted(text, '"', out),
        Value::Symbol(name) => write_name(name, out),
        Value::Keyword(name) => {
            *out += "#:";
            write_name(name, out);
        }
        Value::Bytes(bytes) => {
            *out += &format!("#u8({})", bytes.iter().map(u8::to_string).collect::<Vec<_>>().join(" "))
        }
        Value::Vector(elements) => write_list("#(", elements.iter(), None, depth, out),
        Value::Cons(pair) => {
            let tail = pair.iter().last().map(|last| last.cdr()).filter(|tail| !tail.is_null());
            write_list("(", pair.iter().map(|pair| pair.car()), tail, depth, out);
        }
    }
}

fn write_list<'v>(
    opener: &str,
    elements: impl Iterator<Item = &'v Value>,
    tail: Option<&Value>,
    depth: usize,
    out: &mut String,
) {
    *out += opener;
    deeper(|| {
        for (index, element) in elements.enumerate() {
            *out += if index > 0 { " " } else { "" };
            write(element, depth + 1, out);
        }
        if let Some(tail) = tail {
            *out += " . ";
            write(tail, depth + 1, out);
        }
    });
    out.push(')');
}

fn write_name(name: &str, out: &mut String) {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "!$%&*/:<=>?^_~+-.".contains(c);
    if name.chars().all(is_plain) && !matches!(name, "" | ".") && number::parse(name).is_none() {
        *out += name;
    } else {
        write_quoted(name, '|', out);
    }
}

fn write_quoted(text: &str, quote: char, out: &mut String) {
    out.push(quote);
    for character in text.chars() {
        match character {
            _ if character == quote || character == '\\' => out.extend(['\\', character]),
            // Bars around what looks like code would be read as letters.
            _ if character.is_control() || quote == '|' && character == ' ' => {
                *out += &format!("\\x{:x};", u32::from(character))
            }
            _ => out.push(character),
        }
    }
    out.push(quote);
}

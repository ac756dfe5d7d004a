//! Tells numbers from symbols, and finds a number's value where that is easy.

/// The value of a numeric literal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    /// A numerator and a positive denominator, in lowest terms.
    Exact(i128, i128),
    Inexact(f64),
    /// Complex, huge, or otherwise beyond the two above.
    Other,
}

/// The number that `text` spells, or `None` for a symbol such as `1+`.
pub fn parse(mut text: &str) -> Option<Number> {
    let (mut radix, mut exact) = (10, None);
    while let [b'#', letter, ..] = text.as_bytes() {
        match letter.to_ascii_lowercase() {
            b'b' => radix = 2,
            b'o' => radix = 8,
            b'd' => radix = 10,
            b'x' => radix = 16,
            b'e' => exact = Some(true),
            b'i' => exact = Some(false),
            _ => return None,
        }
        text = &text[2..];
    }
    let length = real_length(text, radix);
    if length > 0 && length == text.len() {
        return Some(real_value(text, radix, exact).unwrap_or(Number::Other));
    }
    let rest = &text[length..];
    let complex = match rest.strip_prefix('@') {
        Some(angle) => length > 0 && !angle.is_empty() && real_length(angle, radix) == angle.len(),
        None if rest.eq_ignore_ascii_case("i") => length > 0 && text.starts_with(['+', '-']),
        None => rest.starts_with(['+', '-']) && rest[real_length(rest, radix).max(1)..].eq_ignore_ascii_case("i"),
    };
    complex.then_some(Number::Other)
}

/// How many bytes at the start of `text` spell a real number.
fn real_length(text: &str, radix: u32) -> usize {
    let bytes = text.as_bytes();
    let digits = |from: usize| from + bytes[from..].iter().take_while(|&&b| char::from(b).is_digit(radix)).count();
    let sign = |at: usize| at + usize::from(matches!(bytes.get(at), Some(b'+' | b'-')));
    let start = sign(0);
    if start == 1
        && bytes.get(1..6).is_some_and(|w| w.eq_ignore_ascii_case(b"inf.0") || w.eq_ignore_ascii_case(b"nan.0"))
    {
        return 6;
    }
    let whole = digits(start);
    let end = match bytes.get(whole) {
        Some(b'/') if whole > start && digits(whole + 1) > whole + 1 => return digits(whole + 1),
        Some(b'.') if digits(whole + 1) > start + 1 => digits(whole + 1),
        _ if whole > start => whole,
        _ => return 0,
    };
    let has_marker =
        radix == 10 && bytes.get(end).is_some_and(|marker| b"esfdl".contains(&marker.to_ascii_lowercase()));
    if has_marker && digits(sign(end + 1)) > sign(end + 1) { digits(sign(end + 1)) } else { end }
}

fn real_value(text: &str, radix: u32, exact: Option<bool>) -> Option<Number> {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    if numerator.trim_start_matches(['+', '-']).chars().all(|c| c.is_digit(radix)) {
        let numerator = i128::from_str_radix(numerator, radix).ok()?;
        let denominator = i128::from_str_radix(denominator, radix).ok().filter(|&d| d > 0)?;
        if exact == Some(false) {
            return Some(Number::Inexact(numerator as f64 / denominator as f64));
        }
        let (mut divisor, mut remainder) = (denominator, numerator.rem_euclid(denominator));
        while remainder != 0 {
            (divisor, remainder) = (remainder, divisor % remainder);
        }
        return Some(Number::Exact(numerator / divisor, denominator / divisor));
    }
    if exact == Some(true) || radix != 10 {
        return None;
    }
    Some(Number::Inexact(match &*text.to_ascii_lowercase() {
        "+inf.0" => f64::INFINITY,
        "-inf.0" => f64::NEG_INFINITY,
        "+nan.0" | "-nan.0" => f64::NAN,
        decimal => decimal.parse().ok().filter(|value: &f64| value.is_finite())?,
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn symbols_that_start_like_numbers_are_not_numbers() {
        for text in ["1+", "-1+", "+", "-", "...", ".", "->x", "1e", "1/", "i", "2d-array", "1@", "+.", "1i"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }

    #[test]
    fn spellings_of_one_value_agree() {
        for text in ["16", "+16", "#x10", "#e#b10000", "32/2"] {
            assert_eq!(parse(text), Some(Number::Exact(16, 1)), "{text}");
        }
        for text in ["0.5", ".5", "5e-1", "#i1/2"] {
            assert_eq!(parse(text), Some(Number::Inexact(0.5)), "{text}");
        }
        for text in ["+i", "1-2i", "-2.5i", "1@2", "1/0", "#e1.5", "1e999"] {
            assert_eq!(parse(text), Some(Number::Other), "{text}");
        }
    }
}

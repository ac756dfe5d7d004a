//! Expansion of Scheme held as [`lexpr::Value`]s.
//!
//! Values go through the same passes as text. `lexpr`'s own printer and parser lose some of them,
//! so both conversions are made here.

mod from_source;
mod to_source;

use lexpr::Value;

use crate::diagnostic::Error;
use crate::expand::{Expansion, expand};
use crate::options::{Layout, Options};
use crate::syntax::encoding::decode;

/// Expands one form. If the expansion takes several, they come back in a `begin`.
///
/// ```
/// use decase::{Options, expand_value, lexpr};
///
/// let form = lexpr::from_str("(case (next) (else => f))")?;
/// let expanded = expand_value(&form, &Options::new())?;
/// assert_eq!(expanded.to_string(), "(let ((key (next))) (f key))");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// As [`expand_values`].
pub fn expand_value(form: &Value, options: &Options) -> Result<Value, Error> {
    Ok(match <[Value; 1]>::try_from(expand_values(std::slice::from_ref(form), options)?) {
        Ok([only]) => only,
        Err(forms) => Value::cons(Value::symbol("begin"), Value::list(forms)),
    })
}

/// Expands the top-level forms of a program, each in the scope of the others' definitions.
///
/// Warnings are dropped, unless [`Options::deny_warnings`] makes them errors.
///
/// # Errors
///
/// As [`expand`]. A diagnostic's line is the number of the form, from 1.
pub fn expand_values(forms: &[Value], options: &Options) -> Result<Vec<Value>, Error> {
    expand(&to_source::write_forms(forms), &options.clone().layout(Layout::KeepLines))?.to_values()
}

impl Expansion<'_> {
    /// The top-level forms as data, without their comments.
    ///
    /// ```
    /// let options = decase::Options::new();
    /// assert_eq!(decase::expand("#x10", &options)?.to_values()?, [16]);
    /// assert!(decase::expand("1/3", &options)?.to_values().is_err());
    /// # Ok::<(), decase::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `lexpr` cannot hold a datum exactly: a fraction, an integer beyond 64 bits, a complex
    /// number, a datum label or a dialect's own syntax. The positions are in the expansion.
    pub fn to_values(&self) -> Result<Vec<Value>, Error> {
        let (text, encoding) = decode(self.as_bytes())?;
        from_source::read_forms(&encoding.without_stand_ins(&text))
    }
}

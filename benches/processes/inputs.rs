//! Generated inputs. Every definition differs from its neighbours in names, data and size.

const WORDS: [&str; 13] =
    ["add", "sub", "mul", "neg", "load", "store", "jump", "call", "open", "close", "read", "write", "seek"];

fn word(number: usize) -> &'static str {
    WORDS[number % WORDS.len()]
}

/// Definitions, until there are `bytes` of them.
pub fn fill(bytes: usize, definition: fn(usize) -> String) -> String {
    let mut text = String::new();
    for number in 0.. {
        if text.len() >= bytes {
            break;
        }
        text += &definition(number);
    }
    text
}

pub fn with_case(number: usize) -> String {
    let [a, b, c, d] = [0, 1, 2, 3].map(|offset| word(number + offset));
    let key = if number.is_multiple_of(2) { "(next-token port)" } else { "token" };
    format!(
        "(define (step-{number} token port)
  (case {key}
    (({a} {b}) => make-{a})
    (({number}) => (lambda (n) (+ n {}))) ; a number
    (({c} {d} #\\x) (list '{c} port))
    (else => parse-{b})))\n\n",
        number % 97
    )
}

pub fn with_patterns(number: usize) -> String {
    let [a, b] = [0, 1].map(|offset| word(number + offset));
    let first = match number % 3 {
        0 => format!("((list '{a} (number left) right) ({a} left right))"),
        1 => format!("((pair (pair key value) rest) ({a} key value rest))"),
        _ => format!("((vector (symbol tag) (pair head _)) ({a} tag head))"),
    };
    format!(
        "(define (walk-{number} form)
  (case* form
    {first}
    ((pair a (pair b (null))) ({b} a b)) ; two
    ((null) {number})
    (_ (error \"bad form\" form))))\n\n"
    )
}

/// Mostly plain code, with a `case` to rewrite in every tenth definition.
pub fn ordinary(number: usize) -> String {
    if number.is_multiple_of(10) {
        return with_case(number);
    }
    format!(
        ";; Applies {0} to each item.
(define ({0}-all-{number} items)
  (let loop ((rest items) (done '()))
    (if (null? rest)
        (reverse done)
        (loop (cdr rest) (cons ({0} (car rest) {number} \"label\") done)))))\n\n",
        word(number)
    )
}

//! The part of `printf` that needs no C library: `%d`, `%i`, `%c`, `%s` and `%%`.

use super::code::{Compiled, Type, Value, compile_error, needs_c};

/// The literal text before each conversion, and that conversion's letter.
fn conversions(template: &str) -> impl Iterator<Item = (&str, Option<char>)> {
    let mut rest = Some(template);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let Some((literal, after)) = text.split_once('%') else {
            return Some((text, None));
        };
        let mut letters = after.chars();
        let letter = letters.next().unwrap_or(' ');
        rest = Some(letters.as_str());
        Some((literal, Some(letter)))
    })
}

/// Checks the arguments' types, as `-Wformat` does.
pub(super) fn check(template: &str, kinds: &[Type]) -> Compiled<()> {
    let letters: Vec<char> = conversions(template)
        .filter_map(|(_, letter)| letter)
        .filter(|&letter| letter != '%')
        .collect();
    if let Some(letter) = letters.iter().find(|letter| !"dics".contains(**letter)) {
        return Err(needs_c(&format!("the conversion `%{letter}`")));
    } else if kinds.contains(&Type::Sign) {
        return Err(needs_c("the size of what `strcmp` gives"));
    }
    let fits = |(letter, kind): (&char, &Type)| {
        if *letter == 's' {
            *kind == Type::Text
        } else {
            kind.is_integer()
        }
    };
    if letters.len() == kinds.len() && letters.iter().zip(kinds).all(fits) {
        Ok(())
    } else {
        Err(compile_error(format!(
            "the arguments do not fit the format {template:?}"
        )))
    }
}

/// `values` are a checked format and its arguments.
pub(super) fn render(values: &[Value]) -> Compiled<String> {
    let [Value::Text(template), arguments @ ..] = values else {
        return Err(needs_c("a null format"));
    };
    let mut text = String::new();
    let mut arguments = arguments.iter();
    for (literal, letter) in conversions(template) {
        text.push_str(literal);
        let argument = match letter {
            None | Some('%') => None,
            Some(_) => arguments.next(),
        };
        match (letter, argument) {
            (None, _) => {}
            (Some('%'), _) => text.push('%'),
            (Some('s'), Some(Value::Text(argument))) => text.push_str(argument),
            (Some('c'), Some(&Value::Int(code @ 1..128))) => text.push(char::from(code as u8)),
            (Some('d' | 'i'), Some(Value::Int(number))) => text += &number.to_string(),
            _ => {
                return Err(needs_c(
                    "`printf` on a null string or a byte that is not text",
                ));
            }
        }
    }
    Ok(text)
}

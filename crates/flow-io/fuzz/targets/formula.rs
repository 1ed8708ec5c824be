#![no_main]
#![allow(dead_code, unused_imports, reason = "the rest of lapwing is not built")]

#[path = "../../../lapwing/src/formula/mod.rs"]
mod formula;
#[path = "../../../lapwing/src/text.rs"]
mod text;

use formula::{Constants, Formula};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let formula = match Formula::parse(text, &Constants::from([("Re".to_owned(), 40.0)])) {
        Ok(formula) => formula,
        // The message underlines this part.
        Err(error) => return assert!(text.get(error.span.clone()).is_some(), "{}", error.fault),
    };
    let others = [0.3, -1.5, 0.0, 2.0];
    std::hint::black_box((formula.at(&others), formula.normal_form()));
    for variable in 0..others.len() {
        let mut values = vec![-2.0, 0.1, 3.0];
        formula.insert_landmarks(variable, others, &mut values);
        assert!(values.is_sorted() && values[0] == -2.0 && values[values.len() - 1] == 3.0);
    }
});

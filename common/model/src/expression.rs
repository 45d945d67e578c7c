//! Arithmetic expressions in x, y, z and t.
//!
//! The parser is Rarefy's own, so that `-x^2` is −(x²), `1/2` is a half, and each fault has its column.

use serde::{Deserialize, Serialize};
use std::f64::consts::PI;

/// This bounds the parser's recursion too.
const LONGEST: usize = 1000;
const VARIABLES: [&str; 4] = ["x", "y", "z", "t"];

/// A name, the number of its arguments, and its value. `libm` gives the same bits on every platform.
type Function = (&'static str, usize, fn(&[f64]) -> f64);

const FUNCTIONS: [Function; 30] = [
    ("+", 2, |a| a[0] + a[1]),
    ("-", 2, |a| a[0] - a[1]),
    ("*", 2, |a| a[0] * a[1]),
    ("/", 2, |a| a[0] / a[1]),
    ("^", 2, |a| libm::pow(a[0], a[1])),
    ("<", 2, |a| f64::from(a[0] < a[1])),
    ("<=", 2, |a| f64::from(a[0] <= a[1])),
    (">", 2, |a| f64::from(a[0] > a[1])),
    (">=", 2, |a| f64::from(a[0] >= a[1])),
    ("sqrt", 1, |a| a[0].sqrt()),
    ("exp", 1, |a| libm::exp(a[0])),
    ("ln", 1, |a| libm::log(a[0])),
    ("log10", 1, |a| libm::log10(a[0])),
    ("sin", 1, |a| libm::sin(a[0])),
    ("cos", 1, |a| libm::cos(a[0])),
    ("tan", 1, |a| libm::tan(a[0])),
    ("asin", 1, |a| libm::asin(a[0])),
    ("acos", 1, |a| libm::acos(a[0])),
    ("atan", 1, |a| libm::atan(a[0])),
    ("atan2", 2, |a| libm::atan2(a[0], a[1])),
    ("sinh", 1, |a| libm::sinh(a[0])),
    ("cosh", 1, |a| libm::cosh(a[0])),
    ("tanh", 1, |a| libm::tanh(a[0])),
    ("erf", 1, |a| libm::erf(a[0])),
    ("abs", 1, |a| a[0].abs()),
    ("floor", 1, |a| a[0].floor()),
    ("min", 2, |a| a[0].min(a[1])),
    ("max", 2, |a| a[0].max(a[1])),
    ("pow", 2, |a| libm::pow(a[0], a[1])),
    ("if", 3, |a| if a[0] != 0.0 { a[1] } else { a[2] }),
];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Expression {
    text: String,
    /// In postfix order.
    operations: Vec<Operation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Operation {
    Number(f64),
    Variable(usize),
    Function(usize),
}

/// What is wrong with an expression, and at which of its characters, counted from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExpressionError {
    pub column: usize,
    pub message: String,
}

impl Expression {
    pub fn parse(text: &str) -> Result<Self, ExpressionError> {
        let mut parser = Parser { text, rest: text.trim_start(), operations: Vec::new() };
        if text.len() > LONGEST {
            return Err(parser.error(format!("it is longer than {LONGEST} characters; shorten it")));
        }
        parser.comparison()?;
        match parser.rest.chars().next() {
            None => Ok(Self { text: text.to_owned(), operations: parser.operations }),
            Some(')') => Err(parser.error("this `)` closes nothing; remove it")),
            Some(',') => Err(parser.error("a comma only separates arguments; write decimals with a point")),
            Some(_) => Err(parser.error("an operator is missing here; write a product with `*`, and no units")),
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn has_time(&self) -> bool {
        self.operations.contains(&Operation::Variable(3))
    }

    pub fn is_constant(&self) -> bool {
        !self.operations.iter().any(|operation| matches!(operation, Operation::Variable(_)))
    }

    /// The value at x, y, z and t.
    pub fn value(&self, variables: [f64; 4]) -> f64 {
        let mut stack = Vec::with_capacity(8);
        for operation in &self.operations {
            let (arguments, value) = match *operation {
                Operation::Number(number) => (0, number),
                Operation::Variable(index) => (0, variables[index]),
                Operation::Function(index) => {
                    let (_, arguments, function) = FUNCTIONS[index];
                    (arguments, function(&stack[stack.len() - arguments..]))
                }
            };
            stack.truncate(stack.len() - arguments);
            stack.push(value);
        }
        stack[0]
    }
}

/// Recursive descent, with one method for each level of precedence.
struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    operations: Vec<Operation>,
}

type Parsed = Result<(), ExpressionError>;

impl Parser<'_> {
    fn comparison(&mut self) -> Parsed {
        const SIGNS: [&str; 4] = ["<=", ">=", "<", ">"];
        self.sum()?;
        let Some(sign) = self.take_any(&SIGNS) else { return Ok(()) };
        self.sum()?;
        self.apply(sign);
        if self.rest.starts_with(['<', '>']) {
            return Err(self.error("comparisons do not chain; write `(a < x) * (x < b)`"));
        }
        Ok(())
    }

    fn sum(&mut self) -> Parsed {
        self.chain(&["+", "-"], |parser| parser.chain(&["*", "/"], Self::signed))
    }

    fn chain(&mut self, signs: &[&'static str], operand: fn(&mut Self) -> Parsed) -> Parsed {
        operand(self)?;
        while let Some(sign) = self.take_any(signs) {
            operand(self)?;
            self.apply(sign);
        }
        Ok(())
    }

    /// A power binds tighter than a sign, and groups from the right.
    fn signed(&mut self) -> Parsed {
        if let Some(sign) = self.take_any(&["+", "-"]) {
            self.operations.push(Operation::Number(0.0));
            return self.signed().map(|()| self.apply(sign));
        }
        self.atom()?;
        self.take_any(&["^", "**"]).map_or(Ok(()), |_| self.signed().map(|()| self.apply("^")))
    }

    fn atom(&mut self) -> Parsed {
        match self.rest.chars().next() {
            Some('(') => self.arguments("(", 1),
            Some('0'..='9' | '.') => self.number(),
            Some(letter) if letter.is_alphabetic() => self.name(),
            Some(other) => Err(self.error(format!("{other:?} cannot stand here; write a number, a name or `(`"))),
            None => Err(self.error("it ends too early; write a number, a name or `(`")),
        }
    }

    fn number(&mut self) -> Parsed {
        let digits = self.rest.find(|c: char| !c.is_ascii_digit() && !".eE+-".contains(c)).unwrap_or(self.rest.len());
        let longest = (1..=digits).rev().find_map(|length| Some((length, self.rest[..length].parse().ok()?)));
        let (length, number) = longest.ok_or_else(|| self.error("this is no number; write one as in 2.5e-3"))?;
        self.operations.push(Operation::Number(number));
        self.skip(length);
        Ok(())
    }

    fn name(&mut self) -> Parsed {
        let rest = self.rest;
        let name = &rest[..rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len())];
        if let Some(&(_, count, _)) = FUNCTIONS.iter().find(|(known, ..)| *known == name) {
            self.skip(name.len());
            return self.arguments(name, count).map(|()| self.apply(name));
        }
        let variable = VARIABLES.iter().position(|known| *known == name).map(Operation::Variable);
        let Some(operation) = variable.or((name == "pi").then_some(Operation::Number(PI))) else {
            let functions = FUNCTIONS.iter().map(|(name, ..)| *name).filter(|name| name.len() > 1 && *name >= "a");
            let known = Vec::from_iter(functions).join(", ");
            return Err(self.error(format!("`{name}` is unknown; use x, y, z, t, pi and the functions {known}")));
        };
        self.operations.push(operation);
        self.skip(name.len());
        Ok(())
    }

    /// `count` expressions in brackets.
    fn arguments(&mut self, name: &str, count: usize) -> Parsed {
        let expect = |parser: &mut Self, sign: &'static str| {
            let takes = if name == "(" { String::new() } else { format!("; `{name}` takes {count} in brackets") };
            parser.take_any(&[sign]).map(drop).ok_or_else(|| parser.error(format!("a `{sign}` is missing here{takes}")))
        };
        for index in 0..count {
            expect(self, if index == 0 { "(" } else { "," })?;
            self.comparison()?;
        }
        expect(self, ")")
    }

    fn apply(&mut self, name: &str) {
        self.operations.extend(FUNCTIONS.iter().position(|(known, ..)| *known == name).map(Operation::Function));
    }

    fn take_any(&mut self, signs: &[&'static str]) -> Option<&'static str> {
        let sign = *signs.iter().find(|sign| self.rest.starts_with(**sign))?;
        self.skip(sign.len());
        Some(sign)
    }

    fn skip(&mut self, bytes: usize) {
        self.rest = self.rest[bytes..].trim_start();
    }

    fn error(&self, message: impl Into<String>) -> ExpressionError {
        let column = self.text[..self.text.len() - self.rest.len()].chars().count() + 1;
        ExpressionError { column, message: message.into() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn precedence_is_that_of_mathematics() {
        for (text, value) in [
            ("270 + 6e4 * x", 120_270.0),
            ("-x^2", -4.0),
            ("2^3^2", 512.0),
            ("x**-1 - 1/2", 0.0),
            ("8 / x / x - 1e-1-1", 0.9),
            ("if(t >= 5, min(y, z), -1) + (x < 1)", 3.0),
            (" exp(ln(4)) * cos(pi) ", -4.0),
        ] {
            approx::assert_abs_diff_eq!(
                Expression::parse(text).unwrap().value([2.0, 3.0, 4.0, 5.0]),
                value,
                epsilon = 1e-12
            );
        }
    }

    /// At x = 0.5, by identities or known values.
    #[test]
    fn each_function_has_its_value() {
        let (e, root) = (std::f64::consts::E, 3f64.sqrt());
        let values = [
            ("sqrt(x / 2)", 0.5),
            ("exp(2 * x)", e),
            ("ln(exp(x))", 0.5),
            ("log10(200 * x)", 2.0),
            ("sin(pi / 3)", root / 2.0),
            ("cos(pi / 3)", 0.5),
            ("tan(pi / 3)", root),
            ("asin(x)", PI / 6.0),
            ("acos(x)", PI / 3.0),
            ("atan(2 * x)", PI / 4.0),
            ("atan2(x, -x)", 0.75 * PI),
            ("sinh(ln(2))", 0.75),
            ("cosh(ln(2))", 1.25),
            ("tanh(ln(2))", 0.6),
            ("erf(x)", 0.520_499_877_813_046_5),
            ("abs(-x)", 0.5),
            ("floor(-x)", -1.0),
            ("min(x, 1) + 10 * max(x, 1)", 10.5),
            ("pow(9, x)", 3.0),
            ("(x < x) + 2 * (x <= x) + 4 * (x > x) + 8 * (x >= x) + 16 * (x < 1) + 32 * (x > 1)", 26.0),
            ("if(x > 0, 2, sqrt(-1)) + if(0, 1 / 0, 3)", 5.0),
        ];
        for (text, value) in values {
            let found = Expression::parse(text).unwrap().value([0.5, 0.0, 0.0, 0.0]);
            assert!((found - value).abs() < 1e-14, "{text}: {found}");
        }
    }

    #[test]
    fn an_expression_knows_what_it_depends_on() {
        for (text, expected) in [("tan(pi)", [true, false]), ("z", [false, false]), ("sqrt(t)", [false, true])] {
            let expression = Expression::parse(text).unwrap();
            assert_eq!([expression.is_constant(), expression.has_time()], expected, "{text}");
        }
    }

    /// All texts of up to five pieces.
    #[test]
    fn any_text_has_a_value_or_a_fault_within_it() {
        const PIECES: [&str; 12] = ["", "x", "1e", ".5", "-", "*", "^", "<", "(", ")", "min(1,", "é"];
        let mut accepted = 0;
        for number in 0..PIECES.len().pow(5) {
            let text: String = (0..5).map(|place| PIECES[number / PIECES.len().pow(place) % PIECES.len()]).collect();
            match Expression::parse(&text) {
                Ok(expression) => accepted += usize::from(expression.value([2.0; 4]).is_finite()),
                Err(error) => assert!((1..=text.chars().count() + 1).contains(&error.column), "{text}: {error:?}"),
            }
        }
        assert!(accepted > 500, "{accepted}");
        assert_eq!(Expression::parse(&("-".repeat(LONGEST - 1) + "x")).unwrap().value([2.0; 4]), -2.0);
    }

    #[test]
    fn each_fault_has_its_column() {
        for (text, column, word) in [
            ("300 + w", 7, "`w` is unknown"),
            ("2 x", 3, "operator"),
            ("(1 + x", 7, "`)` is missing"),
            ("1 + x)", 6, "closes nothing"),
            ("max(x)", 6, "takes 2"),
            ("1,5 * x", 2, "point"),
            ("0 < x < 1", 7, "chain"),
            ("é + ", 1, "unknown"),
            ("", 1, "ends too early"),
        ] {
            let error = Expression::parse(text).unwrap_err();
            assert!(error.column == column && error.message.contains(word), "{text}: {error:?}");
        }
        assert!(Expression::parse(&"(".repeat(LONGEST)).is_err() && Expression::parse(&"-".repeat(9999)).is_err());
    }
}

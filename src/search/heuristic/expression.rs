//! Arithmetic over the criteria.

use std::fmt;

const MAX_LENGTH: usize = 2000;
const MAX_NESTING: usize = 50;

/// A mistake in a strategy's expression. `Display` points at it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExpressionError {
    /// How many characters come before the mistake.
    pub position: usize,
    /// What is wrong.
    pub cause: String,
    /// The text around the mistake, and how much of it comes before.
    context: (String, usize),
}

impl fmt::Display for ExpressionError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (cause, column, (text, before)) = (&self.cause, self.position + 1, &self.context);
        write!(
            out,
            "{cause} at character {column} of the expression\n  {text}\n  {:before$}^",
            ""
        )
    }
}

impl std::error::Error for ExpressionError {}

impl From<ExpressionError> for crate::Error {
    fn from(error: ExpressionError) -> Self {
        Self::invalid(error)
    }
}

type Binary = fn(f32, f32) -> f32;

#[derive(Clone, Debug)]
pub(super) enum Expression {
    Number(f32),
    /// A criterion by its place; 0 where it is undefined.
    Value(usize),
    /// 1 where a criterion is defined, and otherwise 0.
    Has(usize),
    Function(fn(f32) -> f32, Box<Self>),
    /// A first operand, and each further one with how it combines.
    Chain(Box<Self>, Vec<(Binary, Self)>),
}

impl Expression {
    pub fn parse(text: &str, names: &[&str]) -> Result<Self, ExpressionError> {
        let mut reader = Reader {
            text: text.chars().take(MAX_LENGTH + 1).collect(),
            position: 0,
            names,
            depth: 0,
        };
        if reader.text.len() > MAX_LENGTH {
            reader.position = MAX_LENGTH;
            return Err(reader.error(format!("the limit of {MAX_LENGTH} characters is passed")));
        }
        let expression = reader.sum()?;
        match reader.peek() {
            None => Ok(expression),
            Some(')') => Err(reader.error("a `)` closes nothing")),
            Some(_) => Err(reader.error("expected an operator")),
        }
    }

    pub fn value(&self, criteria: &[Option<f32>]) -> f32 {
        match self {
            Self::Number(number) => *number,
            Self::Value(place) => criteria[*place].unwrap_or(0.0),
            Self::Has(place) => f32::from(criteria[*place].is_some()),
            Self::Function(function, argument) => function(argument.value(criteria)),
            Self::Chain(first, rest) => rest.iter().fold(first.value(criteria), |value, next| {
                next.0(value, next.1.value(criteria))
            }),
        }
    }
}

struct Reader<'a> {
    text: Vec<char>,
    position: usize,
    names: &'a [&'a str],
    depth: usize,
}

type Read = Result<Expression, ExpressionError>;

impl Reader<'_> {
    fn error(&self, cause: impl Into<String>) -> ExpressionError {
        let start = self.position.saturating_sub(60);
        let printable = |&c: &char| if c.is_control() { ' ' } else { c };
        let shown = self.text[start..].iter().take(90).map(printable);
        ExpressionError {
            position: self.position,
            cause: cause.into(),
            context: (shown.collect(), self.position - start),
        }
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> String {
        let start = self.position;
        self.position += self.text[start..]
            .iter()
            .take_while(|&&c| belongs(c))
            .count();
        self.text[start..self.position].iter().collect()
    }

    fn peek(&mut self) -> Option<char> {
        self.take_while(char::is_whitespace);
        self.text.get(self.position).copied()
    }

    fn take(&mut self, wanted: char) -> bool {
        let is_next = self.peek() == Some(wanted);
        self.position += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, wanted: char) -> Result<(), ExpressionError> {
        if self.take(wanted) {
            Ok(())
        } else {
            Err(self.error(format!("expected `{wanted}`")))
        }
    }

    fn chain(&mut self, operators: &[(char, Binary)], operand: fn(&mut Self) -> Read) -> Read {
        let first = operand(self)?;
        let mut rest = Vec::new();
        while let Some(&(_, operator)) = operators.iter().find(|(sign, _)| self.take(*sign)) {
            rest.push((operator, operand(self)?));
        }
        Ok(if rest.is_empty() {
            first
        } else {
            Expression::Chain(first.into(), rest)
        })
    }

    fn sum(&mut self) -> Read {
        self.chain(&[('+', |a, b| a + b), ('-', |a, b| a - b)], Self::product)
    }

    fn product(&mut self) -> Read {
        let divide = |a, b| if b == 0.0 { 0.0 } else { a / b };
        self.chain(&[('*', |a, b| a * b), ('/', divide)], Self::power)
    }

    fn power(&mut self) -> Read {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(self.error(format!("the limit of {MAX_NESTING} levels is passed")));
        }
        let power = if self.take('-') {
            Expression::Function(|a| -a, self.power()?.into())
        } else {
            match (self.atom()?, self.take('^')) {
                (base, true) => Expression::Chain(base.into(), vec![(f32::powf, self.power()?)]),
                (base, false) => base,
            }
        };
        self.depth -= 1;
        Ok(power)
    }

    fn atom(&mut self) -> Read {
        if self.take('(') {
            let inner = self.sum()?;
            return self.expect(')').map(|()| inner);
        }
        let start = self.position;
        let number = self.take_while(|c| c.is_ascii_digit() || c == '.');
        if !number.is_empty() {
            return number.parse().map(Expression::Number).map_err(|_| {
                self.position = start;
                self.error("expected a number")
            });
        }
        let name = self.take_while(is_in_name);
        if name.is_empty() {
            return Err(self.error("expected a number, a criterion or `(`"));
        }
        if !self.take('(') {
            self.position = start;
            return self.criterion().map(Expression::Value);
        }
        let call = match name.as_str() {
            "has" => Expression::Has(self.criterion()?),
            "min" => self.chain(&[(',', f32::min)], Self::sum)?,
            "max" => self.chain(&[(',', f32::max)], Self::sum)?,
            "abs" => Expression::Function(f32::abs, self.sum()?.into()),
            "exp" => Expression::Function(f32::exp, self.sum()?.into()),
            "log" => Expression::Function(f32::ln, self.sum()?.into()),
            "sqrt" => Expression::Function(f32::sqrt, self.sum()?.into()),
            _ => {
                self.position = start;
                return Err(self.error("expected a function (has, min, max, abs, exp, log, sqrt)"));
            }
        };
        self.expect(')').map(|()| call)
    }

    fn criterion(&mut self) -> Result<usize, ExpressionError> {
        self.peek();
        let start = self.position;
        let name = self.take_while(is_in_name);
        self.names
            .iter()
            .position(|known| *known == name)
            .ok_or_else(|| {
                self.position = start;
                self.error(format!("expected a criterion ({})", self.names.join(", ")))
            })
    }
}

pub(super) fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Read {
        Expression::parse(text, &["half", "none"])
    }

    #[test]
    fn arithmetic_is_the_usual() {
        for (text, value) in [
            ("1 + 2*3 - 4/2 - 1", 4.0),
            ("-2^2 + 2^3^2 + 2^-1", 508.5),
            ("(3*half + 2*none) / (3*has(half) + 2*has( none ))", 0.5),
            ("1 / none", 0.0),
            (
                "max(half, 0.25, min(2, 3)) + sqrt(abs(-4)) + log(exp(0))",
                4.0,
            ),
        ] {
            assert_eq!(
                parse(text).unwrap().value(&[Some(0.5), None]),
                value,
                "{text}"
            );
        }
    }

    #[test]
    fn mistakes_are_pointed_at() {
        for (text, position) in [
            ("", 0),
            ("half +", 6),
            ("2 * hlaf", 4),
            ("(half", 5),
            ("half)", 4),
            ("2 half", 2),
            ("1 + 1.2.3", 4),
            ("1 + sin(1)", 4),
            ("has(1)", 4),
            (&"(".repeat(999), MAX_NESTING),
            (&"1+".repeat(9999), MAX_LENGTH),
        ] {
            assert_eq!(parse(text).unwrap_err().position, position, "{text}");
        }
        let message = parse("half $ 2").unwrap_err().to_string();
        assert!(message.ends_with("\n  half $ 2\n       ^"), "{message}");
    }

    #[test]
    fn no_text_causes_a_panic() {
        let mut random = fastrand::Rng::with_seed(1);
        let parts = [
            "half", "has", "min", "(", ")", ",", "-", "^", "/", "1", ".", " ", "é",
        ];
        for _ in 0..20_000 {
            let length = random.usize(..9);
            let text: String = (0..length).filter_map(|_| random.choice(parts)).collect();
            match parse(&text) {
                Ok(expression) => drop(expression.value(&[Some(0.5), None])),
                Err(error) => assert!(error.position <= text.chars().count()),
            }
        }
    }
}

//! The constructors of bit operations and maxima, in which neither order nor grouping matters.

use num_bigint::BigInt;

use super::store::{Combiner, Node, Sort, Term, Terms};
use crate::number::Number;

impl Combiner {
    fn apply(self, a: BigInt, b: BigInt) -> BigInt {
        match self {
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Max => a.max(b),
        }
    }

    /// The constant that changes nothing. For `And` and `Or`, its complement decides the result alone.
    fn neutral(self) -> Option<BigInt> {
        match self {
            Self::And => Some((-1).into()),
            Self::Or | Self::Xor => Some(BigInt::ZERO),
            Self::Max => None,
        }
    }
}

impl Terms {
    /// Combines one or more whole numbers.
    pub(crate) fn combine(&mut self, operator: Combiner, operands: &[Term]) -> Term {
        let mut flattened: Vec<Term> = Vec::new();
        for operand in operands {
            let operand: Term = self.floor(*operand);
            match self.node(operand) {
                Node::Combined(inner, parts) if *inner == operator => flattened.extend(parts.iter()),
                _ => flattened.push(operand),
            }
        }
        self.work += flattened.len() as u64 / 4;
        flattened.sort();
        let mut constant: Option<BigInt> = operator.neutral();
        let mut parts: Vec<Term> = Vec::new();
        for part in flattened {
            if let Some(value) = self.as_number(part) {
                let value: BigInt = value.to_rational().to_integer();
                constant =
                    Some(constant.into_iter().fold(value, |value, known| operator.apply(known, value)));
            } else if parts.last() != Some(&part) {
                parts.push(part);
            } else if operator == Combiner::Xor {
                parts.pop();
            }
        }
        if let Some(constant) = constant {
            let is_decisive: bool = operator != Combiner::Xor && operator.neutral() == Some(!&constant);
            if parts.is_empty() || is_decisive {
                return self.number(constant);
            }
            if operator == Combiner::And
                && constant > BigInt::ZERO
                && ((&constant + 1) & &constant) == BigInt::ZERO
            {
                // A mask of the lowest bits is a remainder.
                let rest: Term = self.combine(operator, &parts);
                return self.wrap(rest, &(Number::ZERO, constant.into()));
            }
            if operator.neutral().as_ref() != Some(&constant) {
                parts.push(self.number(constant));
                parts.sort();
            }
        }
        if let [only] = parts[..] {
            only
        } else {
            self.intern(Node::Combined(operator, parts.into()), Sort::Int)
        }
    }

    /// Like [`Self::choice`], but a choice of the larger or the smaller integer becomes a maximum.
    pub(crate) fn extreme_or_choice(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        if matches!(self.node(condition), Node::AtMostZero(_))
            && self.sort(then) == Sort::Int
            && self.sort(otherwise) == Sort::Int
        {
            for sign in [1, -1] {
                let [then, otherwise]: [Term; 2] = [then, otherwise].map(|side| self.scale(side, sign));
                if condition == self.less(otherwise, then) || condition == self.at_most(otherwise, then) {
                    let largest: Term = self.combine(Combiner::Max, &[then, otherwise]);
                    return self.scale(largest, sign);
                }
            }
        }
        self.choice(condition, then, otherwise)
    }
}

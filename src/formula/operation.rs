//! The operations that a graph's nodes apply.

/// An operation that every back end performs with the same bits.
///
/// Comparisons give a mask: all bits set, or none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Add,
    Sub,
    Mul,
    Div,
    Sqrt,
    Floor,
    /// `a < b ? a : b`, so `b` if either is NaN.
    Lesser,
    /// `a > b ? a : b`, so `b` if either is NaN.
    Greater,
    /// `a·b + c`, rounded once.
    MulAdd,
    /// `a·b − c`, rounded once.
    MulSub,
    /// `c − a·b`, rounded once.
    NegMulAdd,
    Less,
    LessEqual,
    Equal,
    And,
    /// `!a & b`.
    AndNot,
    Or,
    Xor,
    /// `b` where the mask `a` is set, else `c`.
    Select,
    /// The wrapping sum of the bits.
    AddBits,
    /// The 64-bit product of the low 32 bits.
    MulBits,
    ShiftLeft(u8),
    ShiftRight(u8),
}

impl Primitive {
    pub fn arity(self) -> usize {
        match self {
            Self::Sqrt | Self::Floor | Self::ShiftLeft(_) | Self::ShiftRight(_) => 1,
            Self::MulAdd | Self::MulSub | Self::NegMulAdd | Self::Select => 3,
            _ => 2,
        }
    }

    /// The definition of each primitive. Arguments past its arity are ignored.
    #[inline(always)]
    pub fn apply(self, a: f64, b: f64, c: f64) -> f64 {
        let (p, q, r) = (a.to_bits(), b.to_bits(), c.to_bits());
        let mask = |holds: bool| f64::from_bits(u64::from(holds).wrapping_neg());
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Sqrt => a.sqrt(),
            Self::Floor => a.floor(),
            Self::Lesser if a < b => a,
            Self::Greater if a > b => a,
            Self::Lesser | Self::Greater => b,
            Self::MulAdd => a.mul_add(b, c),
            Self::MulSub => a.mul_add(b, -c),
            Self::NegMulAdd => (-a).mul_add(b, c),
            Self::Less => mask(a < b),
            Self::LessEqual => mask(a <= b),
            Self::Equal => mask(a == b),
            Self::And => f64::from_bits(p & q),
            Self::AndNot => f64::from_bits(!p & q),
            Self::Or => f64::from_bits(p | q),
            Self::Xor => f64::from_bits(p ^ q),
            Self::Select => f64::from_bits(p & q | !p & r),
            Self::AddBits => f64::from_bits(p.wrapping_add(q)),
            Self::MulBits => f64::from_bits((p & 0xffff_ffff) * (q & 0xffff_ffff)),
            Self::ShiftLeft(by) => f64::from_bits(p << by),
            Self::ShiftRight(by) => f64::from_bits(p >> by),
        }
    }

    pub fn commutes(self) -> bool {
        use Primitive::*;
        matches!(self, Add | Mul | Equal | And | Or | Xor | AddBits | MulBits)
    }
}

/// A mathematical function: proofs enclose it, and tapes expand it into primitives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Function {
    Neg,
    Abs,
    Sign,
    Min,
    Max,
    Exp,
    Log,
    Sin,
    Cos,
    Sinh,
    Cosh,
    Tanh,
    /// As 1/cosh it would overflow, and take the derivatives of a steep tanh with it.
    Sech,
    Atan2,
    /// A real power whose exponent may be an integer, and so whose base may be negative.
    Power,
    /// The real cube root.
    Cbrt,
    Asinh,
    Erf,
    Erfc,
    Gamma,
    /// This derivative of the digamma function ψ = Γ′/Γ.
    Polygamma(u8),
    BesselJ(u8),
    BesselY(u8),
    /// These two take the real and the imaginary part of their function's argument.
    RealPart(Holomorphic),
    ImaginaryPart(Holomorphic),
    /// The truth of a > 0, as 1 or 0.
    Step,
    /// b where the truth value a is 1, and c where it is 0.
    If,
}

impl Function {
    /// Whether it is one of the special functions, which tapes have only in plain doubles.
    pub fn is_special(self) -> bool {
        use Function::{BesselJ, BesselY, Erf, Erfc, Gamma, ImaginaryPart, Polygamma, RealPart};
        matches!(
            self,
            Erf | Erfc
                | Gamma
                | Polygamma(_)
                | BesselJ(_)
                | BesselY(_)
                | RealPart(_)
                | ImaginaryPart(_)
        )
    }

    pub fn arity(self) -> usize {
        match self {
            Self::Min
            | Self::Max
            | Self::Atan2
            | Self::Power
            | Self::RealPart(_)
            | Self::ImaginaryPart(_) => 2,
            Self::If => 3,
            _ => 1,
        }
    }
}

/// A complex function that has no cut, and that is no formula in real ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Holomorphic {
    Gamma,
    Polygamma(u8),
    BesselJ(u8),
    /// Of the order 0 or 1: (π/2)·Y₀ − J₀·log z, and (π/2)·Y₁ − J₁·log z + J₀/z. The cut and the pole of Y are
    /// left to the logarithm and the quotient, which every evaluator knows.
    EntirePartOfY(u8),
}

/// Adding this to a float below 2⁵¹ rounds it and leaves the integer in the low bits.
pub const INTEGER_BITS: f64 = 1.5 * (1u64 << 52) as f64;

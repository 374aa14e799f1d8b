//! Closed intervals, and the operations on them that need no rounding.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub lo: f64,
    pub hi: f64,
}

impl From<f64> for Interval {
    fn from(x: f64) -> Self {
        Self::new(x, x)
    }
}

impl Interval {
    pub const ZERO: Self = Self { lo: 0.0, hi: 0.0 };
    pub const ONE: Self = Self { lo: 1.0, hi: 1.0 };
    pub const ENTIRE: Self = Self {
        lo: f64::NEG_INFINITY,
        hi: f64::INFINITY,
    };

    /// Bounds that are NaN or out of order say nothing, and give the whole line.
    pub fn new(lo: f64, hi: f64) -> Self {
        if lo <= hi {
            Self { lo, hi }
        } else {
            Self::ENTIRE
        }
    }

    pub fn symmetric(radius: f64) -> Self {
        Self::new(-radius, radius)
    }

    /// Wider by one double at each end: it then holds whatever rounds into it.
    pub fn widened(self) -> Self {
        Self::new(self.lo.next_down(), self.hi.next_up())
    }

    /// Ends that still enclose it once they are printed as the shortest decimals.
    pub fn printable(self) -> [f64; 2] {
        [self.lo.next_down(), self.hi.next_up()]
    }

    pub fn is_finite(self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    pub fn contains(self, x: f64) -> bool {
        self.lo <= x && x <= self.hi
    }

    pub fn holds_an_integer(self) -> bool {
        self.lo.ceil() <= self.hi
    }

    pub fn is_strictly_inside(self, other: Self) -> bool {
        other.lo < self.lo && self.hi < other.hi
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.lo <= other.hi && other.lo <= self.hi
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(self.lo.min(other.lo), self.hi.max(other.hi))
    }

    /// The two must overlap.
    pub fn intersection(self, other: Self) -> Self {
        Self::new(self.lo.max(other.lo), self.hi.min(other.hi))
    }

    pub fn midpoint(self) -> f64 {
        0.5 * self.lo + 0.5 * self.hi
    }

    /// Rounded to nearest, so not for a proof.
    pub fn width(self) -> f64 {
        self.hi - self.lo
    }

    pub fn can_be_split(self) -> bool {
        self.lo < self.midpoint() && self.midpoint() < self.hi
    }

    /// The largest absolute value.
    pub fn magnitude(self) -> f64 {
        self.lo.abs().max(self.hi.abs())
    }

    pub fn abs(self) -> Self {
        Self::new(self.lo.max(-self.hi).max(0.0), self.magnitude())
    }
}

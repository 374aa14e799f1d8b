//! Classes starts by the mean of an observable along their orbits, as Gelbrecht et al. (2020) do by such features.
//! It needs no attractor, and so serves networks, heteroclinic cycles and sets of equilibria.

mod classes;
mod classifier;
mod grouping;
mod study;

pub use study::Groups;

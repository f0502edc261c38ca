//! `tautline tune`: the search for the planner's weights that give the least time and meet the requirements.
//!
//! A [`Space`] says what may change. [`search`] moves through it by CMA-ES, and knows runs only as a [`Score`].

mod score;
mod search;
mod space;

pub(crate) use score::{Score, Trial};
pub(crate) use search::{search, simplified};
pub(crate) use space::{Space, Values};

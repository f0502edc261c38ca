mod bound;
mod limits;
mod stopping;

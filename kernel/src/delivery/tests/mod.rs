mod operators;
mod terms;

//! The tests that need nothing but Rust, in one binary so that they link once.

mod bad_input;
mod benchmark_files;
mod check;
mod commands;
mod constraints;
mod delivery_properties;
mod digests;
mod facility;
mod library;
mod methods;
mod mutations;
mod outputs;
mod random_day;
mod replan;
mod roads;
mod rule_input;
mod rule_keys;
mod rule_library;
mod rule_plans;
mod simulation;
mod spreadsheets;
mod tours;
mod unassigned;
mod vroom;

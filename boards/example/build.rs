//! Takes the code out of the manual, so that what is compiled is what is read.

fn main() {
    let page = "../../docs/embedding.md";
    let text = std::fs::read_to_string(page).unwrap();
    let code: String = text.split("```").filter_map(|block| block.strip_prefix("rust")).collect();
    std::fs::write(format!("{}/example.rs", std::env::var("OUT_DIR").unwrap()), code).unwrap();
    println!("cargo::rerun-if-changed={page}");
}

//! Dunes on a grid of patches, drawn into a canvas with WebGPU.
//!
//! `cargo run --example browser` draws them offscreen and writes `browser.png`. For a browser:
//!
//! ```sh
//! rustup target add wasm32-unknown-unknown
//! cargo install wasm-bindgen-cli --version "$(cargo pkgid wasm-bindgen | cut -d@ -f2)"
//! cargo build --release --no-default-features --example browser --target wasm32-unknown-unknown
//! wasm-bindgen --target web --out-dir target/site target/wasm32-unknown-unknown/release/examples/browser.wasm
//! cp examples/browser/index.html target/site
//! python3 -m http.server --bind 127.0.0.1 --directory target/site
//! ```
//!
//! Then open <http://127.0.0.1:8000>. Browsers offer WebGPU only to pages from there or from HTTPS.

#[cfg(target_family = "wasm")]
mod canvas;
mod dunes;
#[cfg(not(target_family = "wasm"))]
mod offscreen;

/// The page calls [`canvas::draw`] instead.
#[cfg(target_family = "wasm")]
fn main() {}

#[cfg(not(target_family = "wasm"))]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("{}", pollster::block_on(offscreen::draw("browser.png"))?);
    Ok(())
}

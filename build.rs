//! The program embeds whole folders, whose changes Cargo would not otherwise see.

fn main() {
    println!("cargo::rerun-if-changed=shaders");
    println!("cargo::rerun-if-changed=assets/thumbnails");
}

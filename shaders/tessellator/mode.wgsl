// Which kind of pattern a kernel makes.

const QUAD = 0u;
const TRI = 1u;
const ISOLINE = 2u;
// The kernels are compiled once for each domain, with this line changed.
const DOMAIN = QUAD;
// And once more for even patterns: see even.wgsl.
const EVEN = false;
// In mixed kernels each patch names its own mode, in the word after its factors.
const MIXED = false;

// The mode of the patch in hand: its domain in bit 0, whether it is even in bit 1, and then its partition.
var<private> patch_mode: u32;

fn domain() -> u32 {
    return select(DOMAIN, patch_mode & 1u, MIXED);
}

fn is_even() -> bool {
    return select(EVEN, (patch_mode & 2u) != 0u, MIXED);
}

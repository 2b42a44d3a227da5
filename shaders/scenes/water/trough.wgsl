// The pool's floor is lower than this everywhere. While no water is, what lies below need not be drawn.
const DEEP_TROUGH = -0.35;

// Whether a shape is being evaluated as it was when the frame began. Only one that keeps its own past need ask.

var<private> is_past: bool;

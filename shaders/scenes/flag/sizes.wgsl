// As in flag.rs.
const CLOTH = vec2i(22, 18);
const SPACING = 0.075;
const POLE_HEIGHT = 2.75;
const POLE_RADIUS = 0.024;

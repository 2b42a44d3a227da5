// A particle, which is a bead and its trail.

struct Particle {
    position: vec3f,
    // Verlet integration keeps the last position in place of a velocity.
    previous: vec3f,
    // Each follows the one before, a little late. With the position they make the trail's curve.
    followers: array<vec3f, 3>,
}

const RADIUS = 0.0125;

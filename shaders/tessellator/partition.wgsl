// How a factor becomes a number of segments.

const PARTITION_POW2 = 0u;
const PARTITION_INTEGER = 1u;
const PARTITION_FRACTIONAL_EVEN = 2u;
const PARTITION_FRACTIONAL_ODD = 3u;

// 1 in 16.16 fixed point.
const FIXED_ONE = 65536u;

// Factors clamped and rounded as the partition says.
fn fixed_factors(raw: vec4f, partitioning: u32) -> vec4u {
    let lowest = select(1.0, 2.0, partitioning == PARTITION_FRACTIONAL_EVEN);
    let highest = select(64.0, 63.0, partitioning == PARTITION_FRACTIONAL_ODD);
    let factor = clamp(raw, vec4f(lowest), vec4f(highest));

    let whole = vec4u(ceil(factor));
    let power_of_two = vec4u(1u) << firstLeadingBit(2u * whole - 1u);
    let rounded = select(whole, power_of_two, partitioning == PARTITION_POW2) * FIXED_ONE;
    return select(rounded, vec4u(round(factor * f32(FIXED_ONE))), partitioning >= PARTITION_FRACTIONAL_EVEN);
}

fn segment_counts(factors: vec4u, partitioning: u32) -> vec4u {
    let whole = (factors + FIXED_ONE - 1u) >> vec4u(16u);
    let even = whole + (whole & vec4u(1u));
    let odd = whole | vec4u(1u);
    return select(
        select(whole, even, partitioning == PARTITION_FRACTIONAL_EVEN),
        odd,
        partitioning == PARTITION_FRACTIONAL_ODD,
    );
}

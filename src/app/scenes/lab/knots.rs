//! B-spline basis functions on any knots, by the Cox–de Boor recurrence.

/// A term over an empty span of knots counts as zero.
fn over(value: f32, span: f32) -> f32 {
    if span > 0.0 { value / span } else { 0.0 }
}

/// The function that lives on `knots`, whose degree is two less than their number.
pub fn basis(knots: &[f32], x: f32) -> f32 {
    let last = knots.len() - 1;
    if last == 1 {
        return f32::from((knots[0]..knots[1]).contains(&x));
    }
    over((x - knots[0]) * basis(&knots[..last], x), knots[last - 1] - knots[0])
        + over((knots[last] - x) * basis(&knots[1..], x), knots[last] - knots[1])
}

pub fn slope(knots: &[f32], x: f32) -> f32 {
    let last = knots.len() - 1;
    if last == 1 {
        return 0.0;
    }
    (last - 1) as f32
        * (over(basis(&knots[..last], x), knots[last - 1] - knots[0])
            - over(basis(&knots[1..], x), knots[last] - knots[1]))
}

/// Where a function's control point belongs along x: the mean of its inner knots.
pub fn centre(knots: &[f32]) -> f32 {
    let inner = if knots.len() == 2 { knots } else { &knots[1..knots.len() - 1] };
    inner.iter().sum::<f32>() / inner.len() as f32
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNEVEN: [f32; 8] = [-7.0, -5.0, -1.0, 3.0, 3.0, 4.5, 7.0, 9.5];

    #[test]
    fn unit_knots_give_the_closed_form() {
        let knots = [-1.5, -0.5, 0.5, 1.5];
        assert_eq!([0.0, 0.25, 1.0, 1.5].map(|x| basis(&knots, x)), [0.75, 0.6875, 0.125, 0.0]);
    }

    #[test]
    fn functions_sum_to_one_and_slopes_match_differences() {
        for (degree, x) in (0..3).flat_map(|degree| [-0.7, 1.3, 3.2, 4.4].map(|x| (degree, x))) {
            let sum: f32 = UNEVEN.windows(degree + 2).map(|knots| basis(knots, x)).sum();
            assert!((sum - 1.0).abs() < 1e-6);
            for knots in UNEVEN.windows(degree + 2) {
                let difference = (basis(knots, x + 0.01) - basis(knots, x - 0.01)) / 0.02;
                assert!((slope(knots, x) - difference).abs() < 1e-4);
            }
        }
    }
}

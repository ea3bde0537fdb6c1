//! The Dormand-Prince method.

use super::control::{Control, largest, rough_exp2, rough_log2};
use crate::bound::Bound;
use crate::continuous::step::hermite;
use crate::continuous::vector::{Pair, Vector, map_pairs};
use crate::continuous::{Failure, Ode, Solver, Step, Tolerance};

// The tableau of Dormand and Prince (1980). The second stage has no weight after row 6.
const A2: [f64; 1] = [1.0 / 5.0];
const A3: [f64; 2] = [3.0 / 40.0, 9.0 / 40.0];
const A4: [f64; 3] = [44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0];
const A5: [f64; 4] = [
    19372.0 / 6561.0,
    -25360.0 / 2187.0,
    64448.0 / 6561.0,
    -212.0 / 729.0,
];
const A6: [f64; 5] = [
    9017.0 / 3168.0,
    -355.0 / 33.0,
    46732.0 / 5247.0,
    49.0 / 176.0,
    -5103.0 / 18656.0,
];
const SOLUTION: [f64; 5] = [
    35.0 / 384.0,
    500.0 / 1113.0,
    125.0 / 192.0,
    -2187.0 / 6784.0,
    11.0 / 84.0,
];
const ERROR: [f64; 6] = [
    71.0 / 57600.0,
    -71.0 / 16695.0,
    71.0 / 1920.0,
    -17253.0 / 339200.0,
    22.0 / 525.0,
    -1.0 / 40.0,
];
/// The weight of θ²(1 - θ)² that raises the cubic through the ends to order 4 (Shampine 1986).
const DENSE: [f64; 6] = [
    -12715105075.0 / 11282082432.0,
    87487479700.0 / 32700410799.0,
    -10690763975.0 / 1880347072.0,
    701980252875.0 / 199316789632.0,
    -1453857185.0 / 822651844.0,
    69997945.0 / 29380423.0,
];

/// The step aims at 2 to this power times the longest that would pass.
const LOG_SAFETY: f64 = -0.2;
/// The gains of the step-size controller, on the logarithms of this squared error and the last.
const GAINS: (f64, f64) = (0.085, 0.02);
/// Stiffness is judged once in this many steps.
const STIFFNESS_PERIOD: u32 = 16;
/// The region of stability ends at hλ = 3.3.
const NEAR_INSTABILITY: f64 = 2.5;

/// The Runge-Kutta pair of Dormand and Prince: order 5, with error control and dense output of
/// order 4. It is the default solver.
#[derive(Clone, Debug)]
pub struct Rk45 {
    control: Control,
    k: [Vector; 7],
    stage: Vector,
    errors: Vector,
    last_log_error: f64,
    steps: u32,
}

impl Default for Rk45 {
    fn default() -> Self {
        Self::new(Tolerance::default())
    }
}

impl Rk45 {
    /// The method, with this tolerance.
    pub fn new(tolerance: Tolerance) -> Self {
        Self {
            control: Control::new(tolerance),
            k: Default::default(),
            stage: Vector::default(),
            errors: Vector::default(),
            last_log_error: 0.0,
            steps: 0,
        }
    }

    /// Fills in the step as far as `end`, and returns the mean square of its scaled error.
    #[inline(always)]
    fn attempt(&mut self, ode: &mut Ode, step: &mut Step, end: f64) -> f64 {
        let (t, h) = (step.start, end - step.start);
        let (from, to, x) = (&step.from, &mut step.to, &mut self.stage);
        let [k1, k2, k3, k4, k5, k6, k7] = &mut self.k;
        combine(x, h, A2, [from, k1]);
        ode.derivatives(t + 0.2 * h, x, k2);
        combine(x, h, A3, [from, k1, k2]);
        ode.derivatives(t + 0.3 * h, x, k3);
        combine(x, h, A4, [from, k1, k2, k3]);
        ode.derivatives(t + 0.8 * h, x, k4);
        combine(x, h, A5, [from, k1, k2, k3, k4]);
        ode.derivatives(t + 8.0 / 9.0 * h, x, k5);
        combine(x, h, A6, [from, k1, k2, k3, k4, k5]);
        ode.derivatives(end, x, k6);
        combine(to, h, SOLUTION, [from, k1, k3, k4, k5, k6]);
        ode.derivatives(end, to, k7);
        step.end = end;
        self.conclude(step)
    }

    /// Writes the dense output and the errors, and returns the mean square of those.
    #[inline(never)]
    fn conclude(&mut self, step: &mut Step) -> f64 {
        let [k1, _, k3, k4, k5, k6, k7] = &self.k;
        let h = Pair::splat(step.end - step.start);
        // Browsers build a constant pair anew at each use, which is slower than loading it.
        let [dense, error] = std::hint::black_box(const { &[doubled(DENSE), doubled(ERROR)] });
        let Tolerance {
            relative, absolute, ..
        } = self.control.tolerance;
        let [c1, c2, c3, c4] = &mut step.curve;
        let mut sum = 0.0;
        map_pairs(
            [&step.from, &step.to, k1, k3, k4, k5, k6, k7],
            [c1, c2, c3, c4, &mut self.errors],
            #[inline(always)]
            |[from, to, k @ ..]| {
                let [linear, square, cubic] = hermite(to - from, h * k[0], h * k[5]);
                let bump = h * dot(dense, &k);
                let (a, b) = (from.abs(), to.abs());
                let scale = absolute + relative * a.simd_gt(b).select(a, b);
                let error = h * dot(error, &k) / scale;
                let [first, second] = (error * error).to_array();
                sum = sum + first + second;
                [linear, square + bump, cubic - (bump + bump), bump, error]
            },
        );
        sum / self.errors.len().max(1) as f64
    }

    /// Estimates hλ from the two stages at the end of the step (Hairer and Wanner 1996, IV.2).
    fn watch_stiffness(&mut self, step: &Step) -> Result<(), Failure> {
        let (mut slopes, mut states) = (0.0, 0.0);
        for (i, gap) in self.errors.iter_mut().enumerate() {
            *gap = self.k[6][i] - self.k[5][i];
            slopes += *gap * *gap;
            states += (step.to[i] - self.stage[i]) * (step.to[i] - self.stage[i]);
        }
        let bound = (step.end - step.start) * slopes.sqrt() > NEAR_INSTABILITY * states.sqrt();
        if self.control.is_too_stiff(STIFFNESS_PERIOD, bound) {
            return Err(Failure::Stiff(largest(&self.errors)));
        }
        Ok(())
    }
}

impl Solver for Rk45 {
    fn step(&mut self, ode: &mut Ode, step: &mut Step) -> Result<(), Failure> {
        let n = step.from.len();
        if step.restart {
            if self.stage.len() != n {
                for vector in self.k.iter_mut().chain([&mut self.stage, &mut self.errors]) {
                    *vector = Vector::zeros(n);
                }
            }
            ode.first_derivatives(step, &mut self.k[0])?;
            self.control.restart(step, &self.k[0])?;
        } else {
            self.k.swap(0, 6);
        }
        let mut most_growth = 3.0;
        loop {
            let end = self.control.trial_end(step);
            let h = end - step.start;
            let error = self.attempt(ode, step, end);
            let log_error = rough_log2(error);
            if error <= 1.0 {
                let growth = LOG_SAFETY - GAINS.0 * log_error + GAINS.1 * self.last_log_error;
                self.last_log_error = log_error.at_least(-26.0);
                self.control.accept(
                    step,
                    h,
                    rough_exp2(growth.at_most(most_growth)),
                    &self.errors,
                )?;
                self.steps = (self.steps + 1) % STIFFNESS_PERIOD;
                return if self.steps == 0 {
                    self.watch_stiffness(step)
                } else {
                    Ok(())
                };
            }
            ode.count_rejection();
            most_growth = 0.0;
            let factor = rough_exp2((LOG_SAFETY - 0.1 * log_error).max(-3.0));
            self.control.reject(step, h, factor, &self.errors)?;
        }
    }
}

const fn doubled([a, b, c, d, e, f]: [f64; 6]) -> [Pair; 6] {
    [
        Pair::splat(a),
        Pair::splat(b),
        Pair::splat(c),
        Pair::splat(d),
        Pair::splat(e),
        Pair::splat(f),
    ]
}

#[inline(always)]
fn dot<const N: usize>(weights: &[Pair; N], k: &[Pair]) -> Pair {
    let mut sum = weights[0] * k[0];
    for j in 1..N {
        sum += weights[j] * k[j];
    }
    sum
}

/// Writes `from + h Σ weights k` to `out`, where the `terms` are `from` and then each `k`.
#[inline(always)]
fn combine<const N: usize, const M: usize>(
    out: &mut Vector,
    h: f64,
    weights: [f64; N],
    terms: [&Vector; M],
) {
    let weights = weights.map(|w| Pair::splat(h * w));
    map_pairs(
        terms,
        [out],
        #[inline(always)]
        |terms| [terms[0] + dot(&weights, &terms[1..])],
    );
}

//! What a frame asks of a world: cameras, and a rule for detail.

mod cuts;
mod lens;

use std::sync::atomic::{AtomicU64, Ordering};

use bytemuck::{Pod, Zeroable};
pub use cuts::Cuts;

use super::store::{IDENTITY, check_finite};
use crate::Error;

/// A view of a [`World`](crate::World), which keeps its own output, history and statistics.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ViewId(u64);

impl ViewId {
    pub(super) fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// The camera that shapes are refined and culled for. It need not be the one that draws it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// From the world to wgpu's clip space, by columns, as glam's `to_cols_array_2d` gives it. It may be
    /// perspective or orthographic, with depth either way, and with or without a far plane.
    pub view_projection: [[f32; 4]; 4],
    /// The picture's width and height in pixels.
    pub size: [u32; 2],
    /// Which patches are dropped. By default, those outside the view.
    pub culling: Culling,
    /// Set this if every pass that draws the encode, shadow maps too, culls back faces. Every instance then counts as
    /// [one-sided](crate::Instance::one_sided). By error, a one-sided mesh, cage or set of Bézier patches leaves
    /// out the patches and pieces that face away from the eye, unless they face the light of
    /// [`Culling::OutsideViewAndShadow`]. A cage with no displacement does so by any rule. It is off by default, and
    /// does nothing with [`Culling::Off`], [`Culling::OutsideBox`] or an orthographic camera.
    pub drops_backs: bool,
    /// The seconds since the last encode. With it, a spline grid's detail by error rises at once but
    /// falls over about 0.2 s, so that it does not flicker as the grid moves; and a still camera keeps one mesh while
    /// it is jittered by up to a pixel. Infinite by default: a [`Surface`](crate::Surface) then remembers nothing, and
    /// a [`World`](crate::World) takes it for a sixtieth.
    pub elapsed: f32,
    /// Another view of the same world, whose camera chooses the detail in place of this one's. A shadow map needs that,
    /// or the surface shadows itself. That view is in the same encode, or has been in an earlier one.
    pub detail_of: Option<ViewId>,
    /// Turns occlusion culling on, for a pipeline with this depth test. The encode then leaves out what was hidden in
    /// the last frame, and [`World::encode_rest`](crate::World::encode_rest) finds what of that now shows.
    pub occlusion: Option<wgpu::CompareFunction>,
    /// How far from a patch, in the world, its drawing can matter: by a vertex shader that sways it, or a filter that
    /// blurs its shadow. Frustum and occlusion culling allow for that. Zero by default.
    pub margin: f32,
    /// The point of the world that counts as zero in this view: for its matrix, its culling, and the positions that it
    /// gives back. Keep it within a few hundred units of the eye, and far from zero nothing jitters. Move it seldom,
    /// since what was measured for detail is then measured again.
    pub origin: [f64; 3],
}

/// Which patches a view leaves out. Dropping one never opens a crack in the rest.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Culling {
    /// None: for reflections, point lights' shadows, and reading the whole surface back.
    Off,
    /// Those outside the view.
    OutsideView,
    /// Those outside the view, unless their shadow may fall inside it. One encode then serves the
    /// picture and a directional light's shadow maps.
    OutsideViewAndShadow {
        /// The way that the light travels.
        light: [f32; 3],
        /// The plane `[a, b, c, d]` where shadows end: a x + b y + c z + d is positive above it.
        /// `[0.0, 1.0, 0.0, 0.0]` is the ground at y = 0.
        ground: [f32; 4],
    },
    /// Those outside an axis-aligned box in the world, in view or not. What is kept has the detail that it has with
    /// [`Off`](Self::Off), so a mesh that is too large for one encode can be read back a box at a time.
    /// The boxes join exactly, unless the statistics of one say that it reached a limit.
    OutsideBox {
        /// Its least x, y and z, which may be infinite.
        low: [f32; 3],
        /// Its greatest.
        high: [f32; 3],
    },
}

/// The rule that decides how finely each patch is cut. No rule opens a crack.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Detail {
    /// Keep the triangles within this many pixels of the true surface: flat parts stay coarse. A patch that
    /// needs more than the tessellator can give is split. [`Statistics`](crate::Statistics) say if a limit was
    /// reached.
    Error(f32),
    /// Keep them within this distance of it, in the world's units, in view or not. It needs no camera: see
    /// [`View::everywhere`], and [`World::read_collider`](crate::World::read_collider).
    Tolerance(f32),
    /// Halve the detail at twice the distance. The number is the coarseness; 10 is a fair start.
    Distance(f32),
    /// This many segments on every side of every patch, from 1 to 64.
    Uniform(f32),
}

impl View {
    /// For an encode that needs no camera.
    pub(crate) const ANY: Self = Self::new(IDENTITY, [1; 2]);

    /// A camera's matrix and its picture's size, with the defaults for everything else.
    pub const fn new(view_projection: [[f32; 4]; 4], size: [u32; 2]) -> Self {
        Self {
            view_projection,
            size,
            culling: Culling::OutsideView,
            drops_backs: false,
            elapsed: f32::INFINITY,
            detail_of: None,
            occlusion: None,
            margin: 0.0,
            origin: [0.0; 3],
        }
    }

    /// The whole world, for a rule that needs no camera: [`Detail::Tolerance`] or [`Detail::Uniform`].
    pub const fn everywhere() -> Self {
        Self { culling: Culling::Off, ..Self::ANY }
    }

    /// The same for what touches a box. Patches and pieces that cross its sides are kept whole.
    pub const fn within(low: [f32; 3], high: [f32; 3]) -> Self {
        Self { culling: Culling::OutsideBox { low, high }, ..Self::ANY }
    }

    /// How much of the last frame still counts.
    pub(super) fn hysteresis(&self) -> f32 {
        const FADING_SECONDS: f32 = 0.2;
        (-if self.elapsed.is_finite() { self.elapsed } else { 1.0 / 60.0 } / FADING_SECONDS).exp()
    }

    /// The same, with [another view's detail](Self::detail_of).
    #[must_use]
    pub const fn with_detail_of(self, view: ViewId) -> Self {
        Self { detail_of: Some(view), ..self }
    }

    /// The same, with an [origin](Self::origin).
    #[must_use]
    pub const fn with_origin(self, origin: [f64; 3]) -> Self {
        Self { origin, ..self }
    }

    /// The same, with [occlusion culling](Self::occlusion).
    #[must_use]
    pub const fn with_occlusion(self, depth_test: wgpu::CompareFunction) -> Self {
        Self { occlusion: Some(depth_test), ..self }
    }

    /// With occlusion: 1 if a greater depth is nearer, and otherwise −1.
    pub(super) fn depth_sign(&self) -> Result<Option<f32>, Error> {
        use wgpu::CompareFunction::{Greater, GreaterEqual, Less, LessEqual};
        let sign = |test| match test {
            Greater | GreaterEqual => Ok(1.0),
            Less | LessEqual => Ok(-1.0),
            _ => Err(Error::Unusable {
                what: "occlusion",
                problem: "the depth test must be Less or Greater, or either with Equal",
            }),
        };
        self.occlusion.map(sign).transpose()
    }
}

impl Detail {
    /// `RULE` in `view.wgsl`, and the rule's number.
    pub(super) fn parts(self) -> (u32, f32) {
        match self {
            Self::Distance(coarseness) => (0, coarseness),
            Self::Error(amount) | Self::Tolerance(amount) => (1, amount),
            Self::Uniform(level) => (2, level),
        }
    }

    /// Whether it bounds the error, and so may split patches.
    pub(super) fn splits(self) -> bool {
        matches!(self, Self::Error(_) | Self::Tolerance(_))
    }
}

/// `DetailView` in `error.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Camera {
    view_projection: [[f32; 4]; 4],
    eye: [f32; 3],
    near: f32,
    pub size: [f32; 2],
    /// Zero in perspective. It lies where the WGSL has padding.
    even_distance: f32,
    padding: f32,
}

/// `View` in `view.wgsl`, up to what the world adds.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Request {
    pub camera: Camera,
    frustum: [[f32; 4]; 4],
    light: [f32; 3],
    culls: u32,
    ground: [f32; 4],
    viewer: [f32; 3],
    pub drops_backs: u32,
    pub kept_low: [f32; 3],
    pub amount: f32,
    pub kept_high: [f32; 3],
    even_distance: f32,
    hysteresis: f32,
    margin: f32,
}

type Vector = [f64; 3];

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

fn length(vector: Vector) -> f64 {
    dot(vector, vector).sqrt()
}

fn need(is_met: bool, what: &'static str, problem: &'static str) -> Result<(), Error> {
    if is_met { Ok(()) } else { Err(Error::Unusable { what, problem }) }
}

impl Request {
    /// `camera` chooses the detail.
    pub fn new(view: &View, camera: Camera, detail: Detail) -> Result<Self, Error> {
        let (own, (rule, amount)) = (Camera::of(view)?, detail.parts());
        let is_tolerance = matches!(detail, Detail::Tolerance(_));
        let rule =
            ["Detail::Distance", ["Detail::Error", "Detail::Tolerance"][usize::from(is_tolerance)], "Detail::Uniform"]
                [rule as usize];
        let camera = if is_tolerance { Camera::NONE } else { camera };
        need(amount.is_finite() && amount > 0.0, rule, "its number must be finite and above zero")?;
        need(view.elapsed >= 0.0, "elapsed", "it must be zero or more")?;
        need(view.margin.is_finite() && view.margin >= 0.0, "margin", "it must be finite, and zero or more")?;
        need(view.origin.iter().all(|x| x.abs() < 1e30), "origin", "it must be finite")?;
        view.depth_sign()?;
        let culls = !matches!(view.culling, Culling::Off | Culling::OutsideBox { .. });
        let mut request = Self {
            camera,
            frustum: if view.detail_of.is_some() || is_tolerance { own } else { camera }.view_projection,
            culls: culls.into(),
            viewer: own.eye,
            // An orthographic matrix does not say which way it looks, since its depth may run either way.
            drops_backs: if culls && own.even_distance == 0.0 { 1 + u32::from(view.drops_backs) } else { 0 },
            kept_low: [f32::MIN; 3],
            kept_high: [f32::MAX; 3],
            amount,
            even_distance: camera.even_distance,
            hysteresis: view.hysteresis(),
            margin: view.margin,
            ..Self::zeroed()
        };
        if let Culling::OutsideViewAndShadow { light, ground } = view.culling {
            let [light_length, up_length] =
                [light, [ground[0], ground[1], ground[2]]].map(|v| length(v.map(f64::from)) as f32);
            (request.light, request.ground) = (light.map(|x| x / light_length), ground.map(|x| x / up_length));
            let is_finite = request.light.iter().chain(&request.ground).all(|x| x.is_finite());
            need(is_finite, "culling", "the light and the ground must be finite, and have a direction")?;
        }
        if let Culling::OutsideBox { low, high } = view.culling {
            need((0..3).all(|axis| low[axis] <= high[axis]), "culling", "the box's low must be at most its high")?;
            [request.kept_low, request.kept_high] = [low, high].map(|end| end.map(|x| x.clamp(f32::MIN, f32::MAX)));
        }
        Ok(request)
    }
}

impl Camera {
    /// For detail by tolerance: it sees everything, and every unit is a pixel. See `has_no_camera` in `view.wgsl`.
    const NONE: Self =
        Self { view_projection: IDENTITY, eye: [0.0; 3], near: 0.0, size: [2.0; 2], even_distance: 1e30, padding: 0.0 };

    pub fn is_none(&self) -> bool {
        self.even_distance >= Self::NONE.even_distance
    }

    pub fn of(view: &View) -> Result<Self, Error> {
        check_finite("view_projection", view.view_projection.as_flattened())?;
        // A minimised window has no size.
        let mut camera = Self { size: view.size.map(|side| side.max(1) as f32), ..Self::zeroed() };
        camera.take_matrix(view.view_projection);
        let is_finite = bytemuck::cast::<_, [f32; 24]>(camera).iter().all(|x| x.is_finite());
        need(is_finite, "view_projection", "it flattens the world, so it is no camera's matrix").map(|()| camera)
    }

    /// The same camera for a view with another origin.
    pub fn moved(mut self, from: Vector, to: Vector) -> Self {
        let (step, matrix) = ([0, 1, 2].map(|k| to[k] - from[k]), self.view_projection);
        for (k, last) in self.view_projection[3].iter_mut().enumerate() {
            *last = (f64::from(*last) + dot([0, 1, 2].map(|column| matrix[column][k].into()), step)) as f32;
        }
        self.eye = [0, 1, 2].map(|k| (f64::from(self.eye[k]) - step[k]) as f32);
        self
    }

    /// The one to choose detail by: the `last`, if this differs from it only by the jitter of temporal anti-aliasing.
    /// Either sees a little more than its picture, so that what is jittered into view has its detail too.
    pub fn steadied(mut self, last: Option<Self>) -> Self {
        const PIXELS: f32 = 1.5;
        for axis in 0..2 {
            let wider = 1.0 + 2.0 * PIXELS / self.size[axis];
            self.view_projection.iter_mut().for_each(|column| column[axis] /= wider);
            self.size[axis] *= wider;
        }
        let row = |camera: &Self, k: usize| camera.view_projection.map(|column| f64::from(column[k]));
        let is_jitter = |last: &Self| {
            let (w, lead) = (row(last, 3), if last.even_distance == 0.0 { 0..3 } else { 3..4 });
            // Jitter adds a multiple of the row of w to those of x and y, and changes nothing else.
            let is_shifted = |k: usize, most: f32| {
                let (now, before) = (row(&self, k), row(last, k));
                let shift: f64 = lead.clone().map(|column| (now[column] - before[column]) * w[column]).sum();
                let rest = |column: usize| (now[column] - before[column] - shift * w[column]).abs();
                let is_rounding = |columns: std::ops::Range<usize>| {
                    let size = columns.clone().map(|column| before[column].abs() + w[column].abs()).fold(0.0, f64::max);
                    columns.map(rest).all(|rest| rest <= 1e-6 * size)
                };
                shift.abs() <= f64::from(most) + 1e-6 && is_rounding(0..3) && is_rounding(3..4)
            };
            let most = |k: usize| self.size.get(k).map_or(0.0, |side| 2.0 * PIXELS / side);
            last.size == self.size && (0..4).all(|k| is_shifted(k, most(k)))
        };
        last.filter(is_jitter).unwrap_or(self)
    }

    /// Works out from the matrix all that the rules need to know.
    fn take_matrix(&mut self, matrix: [[f32; 4]; 4]) {
        let row = |k: usize| ([0, 1, 2].map(|column| f64::from(matrix[column][k])), f64::from(matrix[3][k]));
        let [(x, x0), (y, y0), (z, z0), (w, w0)] = [0, 1, 2, 3].map(row);
        // Scaled so that w is the depth, or 1 if there is no perspective.
        let scale = if w == [0.0; 3] { w0 } else { length(w) };
        self.view_projection = matrix.map(|column| column.map(|number| (f64::from(number) / scale) as f32));
        if w == [0.0; 3] {
            // Where a camera of 60° would see things at the same size.
            self.even_distance = (3f64.sqrt() * scale.abs() / length(y)) as f32;
            return;
        }
        // The eye is the one point where x, y and w all vanish.
        let (yw, wx, xy) = (cross(y, w), cross(w, x), cross(x, y));
        let eye = [0, 1, 2].map(|axis| -(x0 * yw[axis] + y0 * wx[axis] + w0 * xy[axis]) / dot(x, yw));
        self.eye = eye.map(|number| number as f32);
        // Along the axis z = a w + b. The near plane is whichever of z = 0 and z = w comes first.
        let (a, b) = (dot(z, w) / dot(w, w), (dot(z, eye) + z0) / scale);
        let near =
            [-b / a, b / (1.0 - a)].into_iter().filter(|depth| depth.is_finite() && *depth > 0.0).reduce(f64::min);
        self.near = near.unwrap_or(1e-6) as f32;
    }
}

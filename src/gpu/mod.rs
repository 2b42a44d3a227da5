//! What the tessellator and the world both need of wgpu.

mod bindings;
mod context;
mod growth;
mod loss;
mod transfer;
mod uploads;
mod warm_up;

pub use bindings::{Bind, Group, require};
pub use context::{Compiler, Kernel, SurfaceContext, Threads, dispatch_threads, set_up};
pub use growth::Growth;
pub use loss::ignoring_loss;
pub use transfer::{Reader, Waiting, finish_now};
pub use uploads::Receipt;
pub use warm_up::WarmUp;

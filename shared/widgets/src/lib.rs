//! The theme, plots and controls of the editors. Internal to Periphon.

mod badge;
mod controls;
mod floor_plan;
mod head;
pub mod keyboard;
mod lamp;
pub mod layout;
mod legend;
mod meters;
mod overhead;
mod plot;
mod polar;
mod progress;
mod room_parameters;
mod scale;
mod scene_format;
mod sphere;
mod status;
mod strip;
mod table;
#[cfg(test)]
mod tests;
pub mod theme;
pub mod units;

pub use badge::Badge;
pub use controls::{Channels, Choice, Icon, IconButton, Knob, Latch, Number, Toggle, menu};
pub use floor_plan::FloorPlan;
pub use head::HeadView;
pub use lamp::Lamp;
pub use legend::Legend;
pub use meters::Meters;
pub use overhead::{Overhead, Posture, Spot};
pub use plot::{Axis, Faders, Handle, Plot};
pub use polar::{Ink, Plane, Polar};
pub use progress::Progress;
pub use room_parameters::RoomParameters;
pub use scale::Scale;
pub use scene_format::{CONVENTIONS, ORDERS, order_following, scene_format};
pub use sphere::{Ramp, Shading, Sphere};
pub use status::Status;
pub use strip::Strip;
pub use table::Table;

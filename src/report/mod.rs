//! Results as text, JSON, contest lines, pictures and certificates; and saved results read back.

mod certificate;
mod contest;
mod dot;
mod html;
mod info;
mod json;
mod named_trace;
mod saved;
mod text;

pub use info::NetInfo;
pub use saved::replay;
pub use text::TextStyle;

//! What teachers use: lessons with exercises, and presenting.

mod lesson;
pub mod lessons;
pub mod presenter;

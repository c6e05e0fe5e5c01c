//! How requests and replies become bytes. They are the same types either way.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Error, ErrorKind, Result};

pub trait Encoding {
    fn encode(value: &impl Serialize) -> Result<Vec<u8>>;
    fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T>;
}

/// For a client in another language.
pub struct Json;

/// For a client in Rust. Its code is far smaller than JSON's, which keeps the page's first load
/// within its bound. It has no names, so it takes neither untagged enums nor skipped fields.
pub struct Postcard;

impl Encoding for Json {
    fn encode(value: &impl Serialize) -> Result<Vec<u8>> {
        serde_json::to_vec(value).map_err(malformed)
    }

    fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
        serde_json::from_slice(bytes).map_err(malformed)
    }
}

impl Encoding for Postcard {
    fn encode(value: &impl Serialize) -> Result<Vec<u8>> {
        postcard::to_allocvec(value).map_err(malformed)
    }

    fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
        postcard::from_bytes(bytes).map_err(malformed)
    }
}

fn malformed(error: impl ToString) -> Error {
    Error::new(ErrorKind::Malformed, error.to_string())
}

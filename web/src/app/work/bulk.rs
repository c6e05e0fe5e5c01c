//! Local storage holds only a few megabytes, so the bulk of a large project, usually a library,
//! goes into IndexedDB. It is written once, and shared by the documents that have it.

use std::cell::RefCell;
use std::rc::Rc;

use macrolens_core::project::File;
use wasm_bindgen::JsValue;

use super::store;
use crate::{bridge, browser};

/// In bytes.
const MOST_IN_MAIN: usize = 500_000;
const MOST_IN_OTHERS: usize = 50_000;

#[derive(Default)]
pub struct Bulk {
    /// What this tab last read or wrote, and its key.
    latest: RefCell<Option<(String, Vec<File>)>>,
}

impl Bulk {
    /// Takes the bulk off the end of `files`, if they have any, and gives its key.
    pub async fn put_away(&self, files: &mut Vec<File>) -> Result<Option<String>, JsValue> {
        let bulk = match files.split_at(1) {
            (main, _) if size(main) > MOST_IN_MAIN => std::mem::take(files),
            (_, others) if size(others) > MOST_IN_OTHERS => files.split_off(1),
            _ => return Ok(None),
        };
        let latest = self.latest.borrow().clone();
        // One that no document has any more may have been deleted.
        if let Some((key, known)) = latest
            && are_same(&known, &bulk)
            && is_used(&key)?
        {
            return Ok(Some(key));
        }
        let key = browser::random_id();
        bridge::set_bulk(&key, &bridge::json(&bulk)).await?;
        self.latest.replace(Some((key.clone(), bulk)));
        Ok(Some(key))
    }

    /// `None` if the browser no longer has them.
    pub async fn take_out(&self, key: &str) -> Option<Vec<File>> {
        let json = bridge::get_bulk(key).await.ok()?.as_string()?;
        let files: Vec<File> = serde_json::from_str(&json).ok()?;
        self.latest.replace(Some((key.to_owned(), files.clone())));
        Some(files)
    }
}

/// Deletes a bulk if no document has it any more.
pub async fn release(key: Option<&str>) -> Result<(), JsValue> {
    match key {
        Some(key) if !is_used(key)? => bridge::delete_bulk(key).await,
        _ => Ok(()),
    }
}

fn is_used(key: &str) -> Result<bool, JsValue> {
    Ok(store::all()?
        .iter()
        .any(|saved| saved.bulk.as_deref() == Some(key)))
}

/// `==` would read megabytes of text even where both lists share it.
fn are_same(files: &[File], others: &[File]) -> bool {
    let is_same = |(file, other): (&File, &File)| {
        file.name == other.name && (Rc::ptr_eq(&file.text, &other.text) || file.text == other.text)
    };
    files.len() == others.len() && files.iter().zip(others).all(is_same)
}

fn size(files: &[File]) -> usize {
    files
        .iter()
        .map(|file| file.name.len() + file.text.len())
        .sum()
}

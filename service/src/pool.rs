//! All the kernels of one service, by their ids.

use std::collections::HashMap;
use std::io;
use std::process::Stdio;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::io::AsyncReadExt;

use crate::Config;
use crate::hosted::{Handle, Hosted};
use crate::protocol::{Outcome, Submission};
use crate::sandbox::Sandbox;

pub struct Pool {
    pub config: Config,
    sandbox: Sandbox,
    kernels: Mutex<HashMap<String, Handle>>,
    counts: Counts,
}

#[derive(Default)]
struct Counts {
    started: AtomicU64,
    refused: AtomicU64,
    cells: AtomicU64,
    failed_cells: AtomicU64,
}

impl Pool {
    pub fn new(config: Config) -> io::Result<Pool> {
        Ok(Pool {
            sandbox: Sandbox::new(&config)?,
            config,
            kernels: Mutex::default(),
            counts: Counts::default(),
        })
    }

    fn kernels(&self) -> MutexGuard<'_, HashMap<String, Handle>> {
        self.kernels.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs one cell in a kernel, to find out at the start whether that works here.
    pub async fn probe(&self) -> io::Result<()> {
        let (mut child, _work) = self.sandbox.spawn(Stdio::piped())?;
        let errors = child.stderr.take();
        let (hosted, handle) = Hosted::new(child, &self.config);
        let serving = tokio::spawn(hosted.serve(|_| {}));
        let outcome = handle
            .run(Submission {
                input: "nil()".into(),
                ..Submission::default()
            })
            .await;
        handle.stop.notify_one();
        serving.await?;
        let mut said = String::new();
        if let Some(mut errors) = errors {
            errors.read_to_string(&mut said).await?;
        }
        match outcome {
            Ok(outcome) if outcome.ok => Ok(()),
            Ok(Outcome { text: reason, .. }) | Err(reason) => {
                Err(io::Error::other(if said.is_empty() {
                    &reason
                } else {
                    said.trim()
                }))
            }
        }
    }

    /// A new kernel and its id, unless the service is full.
    pub fn create(self: &Arc<Self>) -> io::Result<Option<(String, Handle)>> {
        let mut kernels = self.kernels();
        if kernels.len() >= self.config.max_kernels {
            self.counts.refused.fetch_add(1, Ordering::Relaxed);
            return Ok(None);
        }
        let mut random = [0; 16];
        getrandom::fill(&mut random).map_err(|problem| io::Error::other(problem.to_string()))?;
        let id = format!("{:032x}", u128::from_ne_bytes(random));
        let (child, work) = self.sandbox.spawn(Stdio::null())?;
        let (hosted, handle) = Hosted::new(child, &self.config);
        kernels.insert(id.clone(), handle.clone());
        self.counts.started.fetch_add(1, Ordering::Relaxed);
        let pool = self.clone();
        let key = id.clone();
        tokio::spawn(async move {
            let count = |outcome: &Outcome| {
                pool.counts.cells.fetch_add(1, Ordering::Relaxed);
                pool.counts
                    .failed_cells
                    .fetch_add(u64::from(!outcome.ok), Ordering::Relaxed);
            };
            hosted.serve(count).await;
            drop(work);
            pool.kernels().remove(&key);
        });
        Ok(Some((id, handle)))
    }

    pub fn get(&self, id: &str) -> Option<Handle> {
        self.kernels().get(id).cloned()
    }

    pub fn count(&self) -> usize {
        self.kernels().len()
    }

    pub async fn end_all(&self) {
        let handles: Vec<Handle> = self.kernels().values().cloned().collect();
        handles.iter().for_each(|handle| handle.stop.notify_one());
        for handle in handles {
            handle.ended().await;
        }
    }

    /// In Prometheus's text format.
    pub fn metrics(&self) -> String {
        let read = |counter: &AtomicU64| counter.load(Ordering::Relaxed);
        let metrics = [
            ("kernels", "gauge", self.count() as u64),
            ("kernels_max", "gauge", self.config.max_kernels as u64),
            (
                "kernels_started_total",
                "counter",
                read(&self.counts.started),
            ),
            (
                "kernels_refused_total",
                "counter",
                read(&self.counts.refused),
            ),
            ("cells_total", "counter", read(&self.counts.cells)),
            (
                "cells_failed_total",
                "counter",
                read(&self.counts.failed_cells),
            ),
        ];
        metrics
            .map(|(name, kind, value)| {
                format!("# TYPE macrolens_{name} {kind}\nmacrolens_{name} {value}\n")
            })
            .concat()
    }
}

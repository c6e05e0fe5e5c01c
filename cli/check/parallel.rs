//! Doing many jobs at once, with their results in order.

use std::sync::{Mutex, mpsc};

/// How far the others may get ahead of a slow job. Their results wait for it in memory.
const LEAD_PER_THREAD: usize = 64;

/// Does the jobs on so many threads, and hands their results to `take` in order.
pub fn in_order<Job: Sync, Done: Send>(
    jobs: &[Job],
    threads: usize,
    work: impl Fn(&Job) -> Done + Sync,
    mut take: impl FnMut(Done),
) {
    let unstarted = Mutex::new(jobs.iter());
    // Each job puts a receiver for its result in this queue, and cannot start while that is full.
    let (queue, receivers) = mpsc::sync_channel(LEAD_PER_THREAD * threads);
    std::thread::scope(|scope| {
        for queue in std::iter::repeat_n(queue, threads.min(jobs.len())) {
            let (unstarted, work) = (&unstarted, &work);
            let start_next = move || {
                // Holding the lock until the job is queued keeps the order.
                let mut unstarted = unstarted.lock().ok()?;
                let job = unstarted.next()?;
                let (sender, receiver) = mpsc::sync_channel(1);
                queue.send(receiver).ok()?;
                Some((job, sender))
            };
            scope.spawn(move || {
                while let Some((job, sender)) = start_next() {
                    let _ = sender.send(work(job));
                }
            });
        }
        for receiver in receivers {
            // Only a job that panics gives no result, and the scope passes that panic on.
            let Ok(result) = receiver.recv() else { break };
            take(result);
        }
    });
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicUsize;
    use std::sync::atomic::Ordering::SeqCst;

    use super::*;

    #[test]
    fn few_results_wait_for_a_slow_job() {
        let threads = 3;
        // The queue, and the job whose result is awaited.
        let most_waiting = LEAD_PER_THREAD * threads + 1;
        let jobs = Vec::from_iter(0..100 * most_waiting);
        let (started, taken) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let work = |&job: &usize| {
            let waiting = job + 1 - taken.load(SeqCst);
            started.fetch_add(1, SeqCst);
            while job == 0 && started.load(SeqCst) < most_waiting {
                std::thread::yield_now();
            }
            (job, waiting)
        };
        let mut most_seen = 0;
        in_order(&jobs, threads, work, |(job, waiting)| {
            assert_eq!(job, taken.fetch_add(1, SeqCst));
            most_seen = most_seen.max(waiting);
        });
        assert_eq!(taken.into_inner(), jobs.len());
        assert_eq!(most_seen, most_waiting);
    }
}

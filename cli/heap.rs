//! Asking the system for memory in large pieces.
//!
//! A run over real headers touches some thousands of fresh pages, and taking them one by one is a
//! fifth of its time. Most Linux systems give huge pages only to a program that asks.

/// Has the next `ROOM` bytes of the main thread's heap lie in huge pages. If the system has none,
/// nothing changes.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn prefer_huge_pages() {
    const HUGE_PAGE: usize = 2 << 20;
    /// Enough to check a source file of 10 MB. Only the part that is used takes memory.
    const ROOM: usize = 128 << 20;
    /// A larger block may get a mapping of its own. glibc takes no higher figure on 64 bits.
    const LARGEST_BLOCK: i32 = 32 << 20;
    // SAFETY: these calls change only where later blocks come from, and touch no memory. The two
    // blocks that are taken are never used or freed.
    unsafe {
        libc::mallopt(libc::M_TOP_PAD, ROOM as i32);
        libc::mallopt(libc::M_MMAP_THRESHOLD, LARGEST_BLOCK);
        // A huge page starts at a multiple of its size, so pass over the heap up to the next one.
        let start = (libc::sbrk(0) as usize).next_multiple_of(HUGE_PAGE);
        let next_block = libc::malloc(1 << 16) as usize + (1 << 16);
        std::hint::black_box(libc::malloc(start.saturating_sub(next_block)));
        libc::madvise(start as *mut libc::c_void, ROOM, libc::MADV_HUGEPAGE);
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn prefer_huge_pages() {}

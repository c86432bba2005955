//! Two hints that hide the latency of memory. They are the program's only `unsafe`, and
//! `docs/performance.md` says what each gains.

#![allow(unsafe_code)]

/// Starts loading an item into the cache.
#[inline(always)]
pub(super) fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch changes no memory and never faults, and every x86-64 has SSE.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// Asks for huge pages behind a large vector, so that a random probe seldom misses the TLB.
#[cfg(target_os = "linux")]
pub(super) fn use_huge_pages<T>(items: &mut Vec<T>) {
    let bytes = items.capacity() * size_of::<T>();
    if bytes >= 4 << 20 {
        // The allocator's header is included: a mapping with two kinds of advice is split in two,
        // and could then grow only by being copied.
        let start = items.as_mut_ptr().cast::<u8>();
        let header = start.addr() % rustix::param::page_size();
        let (start, advice) = (start.wrapping_sub(header), rustix::mm::Advice::LinuxHugepage);
        // SAFETY: this advice changes how pages are backed, and never what they hold. If the kernel
        // declines it, we are only slower.
        let _ = unsafe { rustix::mm::madvise(start.cast(), header + bytes, advice) };
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn use_huge_pages<T>(_: &mut Vec<T>) {}

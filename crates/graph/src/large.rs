//! Vectors for large arrays that are read all over. On Linux they ask for huge pages, since
//! with small ones nearly every such read also misses the address translation cache.

/// An empty vector with room for `capacity` items.
pub fn with_capacity<T>(capacity: usize) -> Vec<T> {
    let mut values = Vec::with_capacity(capacity);
    ask_for_huge_pages(values.spare_capacity_mut());
    values
}

/// `count` copies of `value`.
pub fn filled<T: Clone>(count: usize, value: T) -> Vec<T> {
    let mut values = with_capacity(count);
    values.resize(count, value);
    values
}

/// `count` zeros, for a vector that is about to be written all over. Unlike [`filled`], it does not
/// touch the memory first.
pub fn zeroed<T: Clone + Default>(count: usize) -> Vec<T> {
    let mut values = vec![T::default(); count];
    ask_for_huge_pages(&mut values);
    values
}

/// A copy of `values`.
pub fn copied<T: Copy>(values: &[T]) -> Vec<T> {
    let mut copy = with_capacity(values.len());
    copy.extend_from_slice(values);
    copy
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn ask_for_huge_pages<T>(memory: &mut [T]) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = memory.as_mut_ptr().cast::<u8>();
    let skipped = start.align_offset(HUGE_PAGE);
    let length = size_of_val(memory).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        // SAFETY: the range lies within `memory`, which is ours alone, and this advice changes no
        // byte and no mapping. If it is refused, the pages simply stay small.
        unsafe { libc::madvise(start.wrapping_add(skipped).cast(), length, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages<T>(_: &mut [T]) {}

/// Asks for the cache lines of `values`, which will be read soon.
#[inline(always)]
#[allow(unsafe_code)]
pub fn prefetch<T>(values: &[T]) {
    #[cfg(target_arch = "x86_64")]
    for value in values.iter().step_by((64 / size_of::<T>()).max(1)) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 processor has SSE, and a prefetch reads nothing.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast()) };
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = values;
}

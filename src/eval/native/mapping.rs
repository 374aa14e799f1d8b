//! Memory that holds generated code. No thread can both write and execute it.

pub(super) use system::Mapping;

/// The memory is first writable, and then executable.
#[cfg(not(all(target_os = "macos", target_arch = "aarch64")))]
mod system {
    pub struct Mapping(memmap2::Mmap);

    impl Mapping {
        /// `None` if the system refuses.
        pub fn of(code: &[u8]) -> Option<Self> {
            let mut writable = memmap2::MmapMut::map_anon(code.len()).ok()?;
            writable.copy_from_slice(code);
            let executable = writable.make_exec().ok()?;
            #[cfg(target_arch = "aarch64")]
            dynasmrt::cache_control::synchronize_icache(&executable);
            Some(Self(executable))
        }

        pub fn start(&self) -> *const u8 {
            self.0.as_ptr()
        }
    }
}

/// On Apple silicon, a signed program gets executable memory only with `MAP_JIT`. Each thread then
/// sees it as either writable or executable, and switches between the two.
#[cfg(all(target_os = "macos", target_arch = "aarch64"))]
#[allow(unsafe_code)]
mod system {
    pub struct Mapping {
        start: *mut libc::c_void,
        length: usize,
    }

    // SAFETY: the memory is never written once `of` has returned.
    unsafe impl Send for Mapping {}
    unsafe impl Sync for Mapping {}

    impl Mapping {
        /// `None` if the system refuses.
        pub fn of(code: &[u8]) -> Option<Self> {
            let (length, access) = (
                code.len(),
                libc::PROT_READ | libc::PROT_WRITE | libc::PROT_EXEC,
            );
            let sort = libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_JIT;
            // SAFETY: the mapping is new and `length` bytes long. This thread runs no generated
            // code while it may write.
            unsafe {
                let start = Some(libc::mmap(
                    std::ptr::null_mut(),
                    length,
                    access,
                    sort,
                    -1,
                    0,
                ))
                .filter(|&start| start != libc::MAP_FAILED)?;
                libc::pthread_jit_write_protect_np(0);
                std::ptr::copy_nonoverlapping(code.as_ptr(), start.cast(), length);
                libc::pthread_jit_write_protect_np(1);
                dynasmrt::cache_control::synchronize_icache(std::slice::from_raw_parts(
                    start.cast(),
                    length,
                ));
                Some(Self { start, length })
            }
        }

        pub fn start(&self) -> *const u8 {
            self.start.cast()
        }
    }

    impl Drop for Mapping {
        fn drop(&mut self) {
            // SAFETY: it is the mapping that `of` made, and nothing borrows it any more.
            unsafe { libc::munmap(self.start, self.length) };
        }
    }
}

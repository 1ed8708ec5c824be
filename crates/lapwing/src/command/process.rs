//! What Linux tells of this process. Other systems give no answer.

/// The value of a line of `/proc/self/status`.
fn status(name: &str) -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let value = status.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':'))?;
    Some(value.trim().to_owned())
}

#[cfg(unix)]
pub(crate) fn ignores(signal: std::ffi::c_int) -> Option<bool> {
    let mask = u128::from_str_radix(&status("SigIgn")?, 16).ok()?;
    Some(mask >> (signal - 1) & 1 == 1)
}

/// The machine, and the cores of it that this process is bound to. Nothing if it may use fewer than
/// those, under a quota that all ranks of the machine share.
pub(crate) fn binding(usable: usize) -> Option<String> {
    let mask = status("Cpus_allowed")?;
    let cores: u32 = mask.chars().filter_map(|sign| sign.to_digit(16)).map(u32::count_ones).sum();
    let machine = std::fs::read_to_string("/proc/sys/kernel/hostname").ok()?;
    (cores as usize <= usable).then(|| machine + &mask)
}

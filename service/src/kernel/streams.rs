//! Reading pipes that may stop in the middle of a line or of a character.

use std::io::{self, Write};
use std::os::fd::BorrowedFd;

use nix::poll::{PollFd, PollFlags, poll};

/// Adds what can be read without waiting, and tells whether that was anything. The stream's end is
/// an error.
pub fn read_ready(stream: BorrowedFd, into: &mut Vec<u8>) -> io::Result<bool> {
    if poll(&mut [PollFd::new(stream, PollFlags::POLLIN)], 0u16)? == 0 {
        return Ok(false);
    }
    let mut chunk = [0; 1 << 16];
    match nix::unistd::read(stream, &mut chunk)? {
        0 => Err(io::ErrorKind::UnexpectedEof.into()),
        length => into.write_all(&chunk[..length]).map(|()| true),
    }
}

/// Takes the first line out of `buffer`, if all of it is there.
pub fn take_line(buffer: &mut Vec<u8>) -> Option<String> {
    let end = buffer.iter().position(|&byte| byte == b'\n')?;
    Some(String::from_utf8_lossy(&buffer.drain(..=end).as_slice()[..end]).into_owned())
}

/// Takes the text out of `buffer`, but for a last character that a read has cut in two.
pub fn take_text(buffer: &mut Vec<u8>) -> String {
    let last = buffer.utf8_chunks().last();
    let invalid = last.map_or(&[][..], |chunk| chunk.invalid());
    let is_cut = std::str::from_utf8(invalid).is_err_and(|error| error.error_len().is_none());
    let end = buffer.len() - if is_cut { invalid.len() } else { 0 };
    String::from_utf8_lossy(buffer.drain(..end).as_slice()).into_owned()
}

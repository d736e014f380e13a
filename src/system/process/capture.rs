//! Reads a child's two output streams without blocking it, in bounded memory.

use std::io::{self, PipeReader};
use std::os::fd::{AsFd, OwnedFd};
use std::process::Child;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;

/// Bytes kept from each end of a stream.
const KEPT: usize = 1 << 20;

pub(super) struct Capture([Stream; 2]);

struct Stream {
    /// `None` once the stream has ended.
    pipe: Option<OwnedFd>,
    bytes: Vec<u8>,
}

impl Capture {
    pub(super) fn new(child: &mut Child) -> io::Result<Self> {
        let stdout = Stream::new(child.stdout.take().map(OwnedFd::from))?;
        let stderr = Stream::new(child.stderr.take().map(OwnedFd::from))?;
        Ok(Self([stdout, stderr]))
    }

    /// Waits for output, for `patience` to pass or for `notice` to close, and tells if it closed.
    pub(super) fn wait(&mut self, notice: &PipeReader, patience: Duration) -> io::Result<bool> {
        let pipes = self.0.iter().filter_map(|stream| stream.pipe.as_ref().map(AsFd::as_fd));
        let sources = std::iter::once(notice.as_fd()).chain(pipes);
        let mut events: Vec<_> =
            sources.map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN)).collect();
        let patience = Timespec::try_from(patience).map_err(io::Error::other)?;
        match poll(&mut events, Some(&patience)) {
            Ok(_) | Err(Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
        let closed = !events[0].revents().is_empty();
        for stream in &mut self.0 {
            stream.read();
        }
        Ok(closed)
    }

    /// Standard output and standard error, with whatever the pipes still held.
    pub(super) fn finish(self) -> (String, String) {
        let [stdout, stderr] = self.0.map(|mut stream| {
            // Bounded, in case a process that could not be killed keeps writing.
            let _ = (0..1024).all(|_| stream.read());
            String::from_utf8_lossy(&stream.bytes).into_owned()
        });
        (stdout, stderr)
    }
}

impl Stream {
    fn new(pipe: Option<OwnedFd>) -> io::Result<Self> {
        if let Some(pipe) = &pipe {
            rustix::io::ioctl_fionbio(pipe, true)?;
        }
        Ok(Self { pipe, bytes: Vec::new() })
    }

    /// Reads once, and tells whether there was anything.
    fn read(&mut self) -> bool {
        let Some(pipe) = &self.pipe else { return false };
        let mut buffer = [0; 16 << 10];
        match rustix::io::read(pipe, &mut buffer) {
            Err(Errno::AGAIN | Errno::INTR) => false,
            Ok(0) | Err(_) => {
                self.pipe = None;
                false
            }
            Ok(length) => {
                self.bytes.extend_from_slice(&buffer[..length]);
                if self.bytes.len() > 3 * KEPT {
                    self.bytes.drain(KEPT..self.bytes.len() - KEPT);
                }
                true
            }
        }
    }
}

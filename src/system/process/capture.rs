//! Reads a child's two output streams without blocking it, in bounded memory.

use std::io::{self, PipeReader};
use std::os::fd::{AsFd, OwnedFd};
use std::process::Child;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;

/// Bytes kept from each end of a stream.
const KEPT: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    Stdout,
    Stderr,
}

/// It sees all the output as it comes, also the part that is not kept.
pub(super) type Tap<'a> = &'a mut dyn FnMut(Source, &[u8]);

pub(super) struct Capture<'a> {
    streams: [Stream; 2],
    tap: Tap<'a>,
}

struct Stream {
    source: Source,
    /// `None` once the stream has ended.
    pipe: Option<OwnedFd>,
    bytes: Vec<u8>,
}

impl<'a> Capture<'a> {
    pub(super) fn new(child: &mut Child, tap: Tap<'a>) -> io::Result<Self> {
        let stdout = Stream::new(Source::Stdout, child.stdout.take().map(OwnedFd::from))?;
        let stderr = Stream::new(Source::Stderr, child.stderr.take().map(OwnedFd::from))?;
        Ok(Self { streams: [stdout, stderr], tap })
    }

    /// Waits for output, for `patience` to pass or for `notice` to close, and tells if it closed.
    pub(super) fn wait(&mut self, notice: &PipeReader, patience: Duration) -> io::Result<bool> {
        let pipes = self.streams.iter().filter_map(|stream| stream.pipe.as_ref().map(AsFd::as_fd));
        let sources = std::iter::once(notice.as_fd()).chain(pipes);
        let mut events: Vec<_> =
            sources.map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN)).collect();
        let patience = Timespec::try_from(patience).map_err(io::Error::other)?;
        match poll(&mut events, Some(&patience)) {
            Ok(_) | Err(Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
        let closed = !events[0].revents().is_empty();
        for stream in &mut self.streams {
            stream.read(self.tap);
        }
        Ok(closed)
    }

    /// Standard output and standard error, with whatever the pipes still held.
    pub(super) fn finish(self) -> (String, String) {
        let [stdout, stderr] = self.streams.map(|mut stream| {
            // Bounded, in case a process that could not be killed keeps writing.
            let _ = (0..1024).all(|_| stream.read(self.tap));
            String::from_utf8_lossy(&stream.bytes).into_owned()
        });
        (stdout, stderr)
    }
}

impl Stream {
    fn new(source: Source, pipe: Option<OwnedFd>) -> io::Result<Self> {
        if let Some(pipe) = &pipe {
            rustix::io::ioctl_fionbio(pipe, true)?;
        }
        Ok(Self { source, pipe, bytes: Vec::new() })
    }

    /// Reads once, and tells whether there was anything.
    fn read(&mut self, tap: Tap) -> bool {
        let Some(pipe) = &self.pipe else { return false };
        let mut buffer = [0; 16 << 10];
        match rustix::io::read(pipe, &mut buffer) {
            Err(Errno::AGAIN | Errno::INTR) => false,
            Ok(0) | Err(_) => {
                self.pipe = None;
                false
            }
            Ok(length) => {
                tap(self.source, &buffer[..length]);
                self.bytes.extend_from_slice(&buffer[..length]);
                if self.bytes.len() > 3 * KEPT {
                    self.bytes.drain(KEPT..self.bytes.len() - KEPT);
                }
                true
            }
        }
    }
}

//! The socket and its thread.
//!
//! Only one socket can have a port, and each plugin is a library, or even a process, of its own. So whoever
//! has the port passes the tracker's packets on to the others, which ask for that over the loopback address.
//! When it leaves, one of them takes the port.

use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, SocketAddr, UdpSocket};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::{Reading, protocols::Reader};

/// OSC messages with no arguments, which another program on the port will pass over.
const REQUEST: &[u8] = b"/periphon/share\0,\0\0\0";
const CONSENT: &[u8] = b"/periphon/shared\0\0\0\0,\0\0\0";

const LARGEST_PACKET: usize = 4096;
const MOST_GUESTS: usize = 64;

/// The longest wait for a packet, after which an incomplete frame counts.
const WAIT: Duration = Duration::from_millis(25);
/// How often a guest asks again, and tries for the port itself.
const RETRY: Duration = Duration::from_millis(250);
/// After this long, a tracker, a guest or a host has gone.
const PATIENCE: Duration = Duration::from_secs(1);

static ALL: Mutex<Vec<Weak<Listener>>> = Mutex::new(Vec::new());

/// What there is to tell the user.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Status {
    /// Nothing has come yet.
    Waiting,
    /// Readings are coming.
    Receiving,
    /// They have stopped. The last one holds.
    Stopped,
    /// Packets are coming, but in no form that is known.
    NotUnderstood,
    /// Other devices are wanted, but another instance has the port, and may not admit them.
    HeldByAnother,
    /// Another program has the port.
    PortInUse,
    /// The system refuses the port, for this reason.
    Refused(String),
}

/// Listens on one port, for as long as it is held.
#[derive(Debug)]
pub struct Listener {
    shared: Arc<Shared>,
    thread: Option<JoinHandle<()>>,
}

#[derive(Debug, Default)]
struct Shared {
    port: u16,
    from_network: bool,
    reading: AtomicU64,
    is_over: AtomicBool,
    news: Mutex<News>,
}

#[derive(Debug, Default)]
struct News {
    understood: Option<Instant>,
    not_understood: Option<Instant>,
    trouble: Option<Status>,
}

impl Listener {
    /// The one that this library already has for the port, or else a new one.
    pub(crate) fn shared(port: u16, from_network: bool) -> Arc<Self> {
        let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
        all.retain(|it| it.strong_count() > 0);
        let is_alike =
            |it: &Arc<Self>| (it.shared.port, it.shared.from_network) == (port, from_network);
        all.iter().filter_map(Weak::upgrade).find(is_alike).unwrap_or_else(|| {
            let new = Arc::new(Self::new(port, from_network));
            all.push(Arc::downgrade(&new));
            new
        })
    }

    pub(crate) fn new(port: u16, from_network: bool) -> Self {
        let shared = Arc::new(Shared { port, from_network, ..Shared::default() });
        let own = shared.clone();
        let thread =
            thread::Builder::new().name("periphon-tracker".into()).spawn(move || own.run());
        let thread = thread.inspect_err(|cause| shared.refused(cause)).ok();
        Self { shared, thread }
    }

    /// The latest. The audio thread may ask.
    pub fn reading(&self) -> Option<Reading> {
        Reading::unpack(self.shared.reading.load(Relaxed))
    }

    /// How things stand.
    pub fn status(&self) -> Status {
        let news = self.shared.news();
        let is_recent = |time: Option<Instant>| time.is_some_and(|it| it.elapsed() < PATIENCE);
        match &news.trouble {
            _ if is_recent(news.understood) => Status::Receiving,
            Some(trouble) => trouble.clone(),
            None if is_recent(news.not_understood) => Status::NotUnderstood,
            None if news.understood.is_some() => Status::Stopped,
            None => Status::Waiting,
        }
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.shared.is_over.store(true, Relaxed);
        self.thread.take().map(JoinHandle::join);
    }
}

impl Shared {
    fn news(&self) -> MutexGuard<'_, News> {
        self.news.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn refused(&self, cause: &io::Error) {
        self.news().trouble = Some(Status::Refused(cause.to_string()));
    }

    fn run(&self) {
        while !self.is_over.load(Relaxed) {
            let outcome = match self.bind() {
                Ok(socket) => self.host(&socket),
                Err(cause) if cause.kind() == ErrorKind::AddrInUse => self.visit(),
                Err(cause) => Err(cause),
            };
            if let Err(cause) = outcome {
                self.refused(&cause);
                thread::sleep(WAIT);
            }
        }
    }

    fn bind(&self) -> io::Result<UdpSocket> {
        let address = if self.from_network { Ipv4Addr::UNSPECIFIED } else { Ipv4Addr::LOCALHOST };
        UdpSocket::bind((address, self.port))
    }

    /// Has the port, to the end.
    fn host(&self, socket: &UdpSocket) -> io::Result<()> {
        socket.set_read_timeout(Some(WAIT))?;
        self.news().trouble = None;
        let (mut reader, mut buffer) = (Reader::default(), [0; LARGEST_PACKET]);
        let mut guests: Vec<(SocketAddr, Instant)> = Vec::new();
        while !self.is_over.load(Relaxed) {
            let Some((packet, from)) = self.receive(socket, &mut buffer, &mut reader) else {
                continue;
            };
            guests.retain(|(guest, asked)| *guest != from && asked.elapsed() < PATIENCE);
            if packet == REQUEST {
                if from.ip().is_loopback() && guests.len() < MOST_GUESTS {
                    guests.push((from, Instant::now()));
                    socket.send_to(CONSENT, from).ok();
                }
            } else if self.read(packet, &mut reader) {
                guests.iter().for_each(|(guest, _)| drop(socket.send_to(packet, guest)));
            }
        }
        Ok(())
    }

    /// Gets the packets from whoever has the port, until that is free.
    fn visit(&self) -> io::Result<()> {
        let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0))?;
        socket.connect((Ipv4Addr::LOCALHOST, self.port))?;
        socket.set_read_timeout(Some(WAIT))?;
        let (mut reader, mut buffer) = (Reader::default(), [0; LARGEST_PACKET]);
        let mut answered = Instant::now();
        loop {
            socket.send(REQUEST).ok();
            let asked = Instant::now();
            while asked.elapsed() < RETRY && !self.is_over.load(Relaxed) {
                match self.receive(&socket, &mut buffer, &mut reader) {
                    Some((CONSENT, _)) => answered = Instant::now(),
                    Some((packet, _)) => drop(self.read(packet, &mut reader)),
                    None => {}
                }
            }
            if self.is_over.load(Relaxed) {
                return Ok(());
            }
            if let Ok(own) = self.bind() {
                drop(socket);
                return self.host(&own);
            }
            self.news().trouble = match answered.elapsed() < PATIENCE {
                true => self.from_network.then_some(Status::HeldByAnother),
                false => Some(Status::PortInUse),
            };
        }
    }

    /// An error says no more than that an earlier packet found nobody, or that this one was too large.
    fn receive<'a>(
        &self,
        socket: &UdpSocket,
        buffer: &'a mut [u8],
        reader: &mut Reader,
    ) -> Option<(&'a [u8], SocketAddr)> {
        let received = socket.recv_from(buffer).inspect_err(|_| {
            reader.flush(&mut |it| self.publish(it));
            thread::yield_now();
        });
        received.ok().map(|(length, from)| (&buffer[..length], from))
    }

    fn read(&self, packet: &[u8], reader: &mut Reader) -> bool {
        let is_known = reader.read(packet, &mut |it| self.publish(it));
        let news = &mut *self.news();
        *(if is_known { &mut news.understood } else { &mut news.not_understood }) =
            Some(Instant::now());
        is_known
    }

    fn publish(&self, reading: Reading) {
        self.reading.store(reading.pack(), Relaxed);
    }
}

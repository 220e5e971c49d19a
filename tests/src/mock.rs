//! An HTTP server on the loopback address, which answers as a test tells it to.

use std::io::{self, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;

use rustls::{ServerConfig, ServerConnection, StreamOwned};
use serde_json::Value;

#[derive(Clone, Debug)]
pub struct Request {
    /// With the query.
    pub path: String,
    /// Each as `name: value`, the name in lower case.
    pub headers: Vec<String>,
    pub body: String,
}

#[derive(Clone)]
pub enum Reply {
    /// A status, more header lines, and a body.
    Http(u16, &'static str, Vec<u8>),
    /// These bytes, and then the connection ends.
    Raw(Vec<u8>),
    /// Nothing, until the client gives up.
    Silence,
}

impl Reply {
    pub fn text(status: u16, body: impl ToString) -> Self {
        Self::Http(status, "", body.to_string().into_bytes())
    }

    /// Changes a body that is JSON.
    pub fn edited(self, edit: impl FnOnce(&mut Value)) -> Self {
        let Self::Http(status, _, body) = self else { return self };
        let mut json = serde_json::from_slice(&body).unwrap();
        edit(&mut json);
        Self::text(status, json)
    }
}

type Handler = dyn FnMut(&Request) -> Reply + Send;

struct Shared {
    handler: Mutex<Box<Handler>>,
    requests: Mutex<Vec<Request>>,
    tls: Option<Arc<ServerConfig>>,
    is_stopped: AtomicBool,
}

pub struct Mock {
    address: SocketAddr,
    shared: Arc<Shared>,
}

impl Mock {
    pub fn new(handler: impl FnMut(&Request) -> Reply + Send + 'static) -> Self {
        Self::with_tls(None, handler)
    }

    pub fn with_tls(
        tls: Option<ServerConfig>,
        handler: impl FnMut(&Request) -> Reply + Send + 'static,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let shared = Arc::new(Shared {
            handler: Mutex::new(Box::new(handler)),
            requests: Mutex::default(),
            tls: tls.map(Arc::new),
            is_stopped: AtomicBool::new(false),
        });
        let mock = Self { address: listener.local_addr().unwrap(), shared: shared.clone() };
        thread::spawn(move || {
            for stream in
                listener.incoming().flatten().take_while(|_| !shared.is_stopped.load(Ordering::SeqCst))
            {
                let shared = shared.clone();
                // A client may hang up at any time.
                thread::spawn(move || match shared.tls.clone() {
                    Some(tls) => {
                        shared.serve(StreamOwned::new(ServerConnection::new(tls).unwrap(), stream)).ok()
                    }
                    None => shared.serve(stream).ok(),
                });
            }
        });
        mock
    }

    pub fn port(&self) -> u16 {
        self.address.port()
    }

    pub fn url(&self) -> String {
        format!("{}://{}", if self.shared.tls.is_some() { "https" } else { "http" }, self.address)
    }

    /// From now on, `handler` answers.
    pub fn answer_with(&self, handler: impl FnMut(&Request) -> Reply + Send + 'static) {
        *self.shared.handler.lock().unwrap() = Box::new(handler);
    }

    /// Those since the last call.
    pub fn requests(&self) -> Vec<Request> {
        std::mem::take(&mut self.shared.requests.lock().unwrap())
    }

    /// A port that refuses connections, and the socket that keeps anything else from listening there.
    pub fn closed_port(&self) -> (u16, TcpStream) {
        let socket = TcpStream::connect(self.address).unwrap();
        (socket.local_addr().unwrap().port(), socket)
    }
}

impl Drop for Mock {
    fn drop(&mut self) {
        self.shared.is_stopped.store(true, Ordering::SeqCst);
        TcpStream::connect(self.address).ok();
    }
}

impl Shared {
    fn serve(&self, mut stream: impl Read + Write) -> io::Result<()> {
        let request = read_request(&mut stream)?;
        self.requests.lock().unwrap().push(request.clone());
        let reply = self.handler.lock().unwrap()(&request);
        match reply {
            Reply::Http(status, headers, body) => {
                let head = format!(
                    "HTTP/1.1 {status} X\r\nConnection: close\r\nContent-Length: {}\r\n{headers}\r\n",
                    body.len()
                );
                stream.write_all(&[head.into_bytes(), body].concat())
            }
            Reply::Raw(bytes) => stream.write_all(&bytes),
            Reply::Silence => stream.read_to_end(&mut Vec::new()).map(drop),
        }
    }
}

fn read_request(stream: &mut impl Read) -> io::Result<Request> {
    let (mut bytes, mut chunk) = (Vec::new(), [0; 8192]);
    loop {
        match stream.read(&mut chunk)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            count => bytes.extend(&chunk[..count]),
        }
        let mut headers = [httparse::EMPTY_HEADER; 64];
        let mut head = httparse::Request::new(&mut headers);
        let httparse::Status::Complete(start) = head.parse(&bytes).map_err(io::Error::other)? else {
            continue;
        };
        let line = |header: &httparse::Header| {
            format!("{}: {}", header.name.to_lowercase(), String::from_utf8_lossy(header.value))
        };
        let headers: Vec<String> = head.headers.iter().map(line).collect();
        let length = headers.iter().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
        if bytes.len() >= start + length.unwrap_or(0) {
            let body = String::from_utf8_lossy(&bytes[start..]).into_owned();
            return Ok(Request { path: head.path.unwrap_or_default().to_owned(), headers, body });
        }
    }
}

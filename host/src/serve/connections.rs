//! Accepts connections, and ends those that are too slow or too many.

use std::io;
use std::net::IpAddr;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use axum::http::StatusCode;
use axum::{Extension, Router};
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{Sleep, sleep, timeout};
use tower_layer::Layer;

use super::reply::Refused;
use super::{Service, routes};

const MOST_CONNECTIONS: usize = 4000;
/// For the head of a request. It also ends a connection that is idle, so it is not the 10 s of many trackers.
const HEAD_TIME: Duration = Duration::from_secs(12);
const LARGEST_HEAD: usize = 32 * 1024;
/// For a client that reads nothing of its answer.
const WRITE_TIME: Duration = Duration::from_secs(20);
/// Closing with unread bytes would reset the connection, and the client would not get its refusal.
const LINGER: Duration = Duration::from_secs(2);

pub(crate) async fn serve(listener: TcpListener, service: Arc<Service>) {
    allow_files(2 * MOST_CONNECTIONS);
    let (routes, room) = (routes(service), Arc::new(Semaphore::new(MOST_CONNECTIONS)));
    loop {
        let Ok((mut stream, peer)) = listener.accept().await else {
            // The process may be out of files for the moment.
            sleep(Duration::from_millis(50)).await;
            continue;
        };
        let (routes, place) = (routes.clone(), room.clone().try_acquire_owned());
        tokio::spawn(async move {
            let refused = match &place {
                Ok(_) => converse(&mut stream, peer.ip(), routes).await,
                Err(_) => {
                    Some(Refused::new(StatusCode::SERVICE_UNAVAILABLE, "there are too many connections"))
                }
            };
            timeout(LINGER, part(stream, refused)).await.ok();
        });
    }
}

/// Answers requests until the connection is to end, perhaps with a last word.
async fn converse(stream: &mut TcpStream, peer: IpAddr, routes: Router) -> Option<Refused> {
    stream.set_nodelay(true).ok();
    let mut line = Line { stream, stalled: None, is_asked: false };
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(HEAD_TIME).max_buf_size(LARGEST_HEAD);
    let service = TowerToHyperService::new(Extension(peer).layer(routes));
    let is_late =
        http.serve_connection(TokioIo::new(&mut line), service).await.is_err_and(|error| error.is_timeout());
    (is_late && line.is_asked)
        .then(|| Refused::new(StatusCode::REQUEST_TIMEOUT, "the request comes too slowly"))
}

async fn part(mut stream: TcpStream, refused: Option<Refused>) -> io::Result<u64> {
    if let Some(refused) = refused {
        let (status, body) = (refused.status, refused.body().to_string());
        let head =
            format!("content-type: application/json\r\nconnection: close\r\ncontent-length: {}", body.len());
        stream.write_all(format!("HTTP/1.1 {status}\r\n{head}\r\n\r\n{body}").as_bytes()).await?;
    }
    stream.shutdown().await?;
    tokio::io::copy(&mut stream, &mut tokio::io::sink()).await
}

#[cfg(unix)]
fn allow_files(count: usize) {
    use rustix::process::{Resource, getrlimit, setrlimit};
    let mut limit = getrlimit(Resource::Nofile);
    limit.current =
        limit.current.map(|current| current.max(count as u64).min(limit.maximum.unwrap_or(u64::MAX)));
    setrlimit(Resource::Nofile, limit).ok();
}

#[cfg(not(unix))]
fn allow_files(_: usize) {}

/// A connection whose writes time out.
struct Line<'s> {
    stream: &'s mut TcpStream,
    stalled: Option<Pin<Box<Sleep>>>,
    /// Whether anything has come since the last answer.
    is_asked: bool,
}

impl AsyncRead for Line<'_> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        buffer: &mut ReadBuf,
    ) -> Poll<io::Result<()>> {
        let before = buffer.filled().len();
        let read = Pin::new(&mut *self.stream).poll_read(context, buffer);
        self.is_asked |= buffer.filled().len() > before;
        read
    }
}

impl AsyncWrite for Line<'_> {
    fn poll_write(self: Pin<&mut Self>, context: &mut Context, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[io::IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        parts: &[io::IoSlice],
    ) -> Poll<io::Result<usize>> {
        let written = Pin::new(&mut *self.stream).poll_write_vectored(context, parts);
        if written.is_ready() {
            (self.stalled, self.is_asked) = (None, false);
            return written;
        }
        let stalled = self.stalled.get_or_insert_with(|| Box::pin(sleep(WRITE_TIME)));
        stalled.as_mut().poll(context).map(|()| Err(io::ErrorKind::TimedOut.into()))
    }

    /// Otherwise hyper copies each answer into a buffer of the connection's own.
    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut *self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut *self.stream).poll_shutdown(context)
    }
}

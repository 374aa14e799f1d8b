//! HTTP for the explorer. It answers only its own page, and reads no file.

use std::convert::Infallible;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use http_body_util::{BodyExt, Full, Limited};
use hyper::body::{Bytes, Incoming};
use hyper::header::{CONTENT_TYPE, HOST, ORIGIN};
use hyper::server::conn::http1;
use hyper::{Method, Request, Response, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::sync::{Mutex, Semaphore};
use tokio::time::timeout;

use super::api::Api;
use super::assets::asset;
use super::editing::FormError;
use crate::error::{ConfigError, Error};
use crate::model::Experiment;

const MOST_REQUEST_BYTES: usize = 1 << 20;
const MOST_CONNECTIONS: usize = 64;
/// The time that a request may take to arrive, and to be answered.
const PATIENCE: Duration = Duration::from_secs(10);
const LONGEST_WORK: Duration = Duration::from_secs(60);
const POLICY: &str = "\
    default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; connect-src \
     'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'";

pub struct Server {
    listener: TcpListener,
    port: u16,
    /// One request is worked on at a time, on all threads.
    api: Arc<Mutex<Api>>,
}

type Answer = Response<Full<Bytes>>;

impl Server {
    /// Port 0 is any free one. Without an experiment, the page opens the gallery.
    pub fn bind(experiment: Option<&Experiment>, port: u16) -> Result<Self, Error> {
        let config = experiment.map(|experiment| experiment.source().text.as_str());
        let api = Api::new(config).map_err(|error| ConfigError::new(error.message))?;
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(Error::Serve)?;
        Ok(Self {
            port: listener.local_addr().map_err(Error::Serve)?.port(),
            listener,
            api: Arc::new(Mutex::new(api)),
        })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/", self.port)
    }

    /// Serves until the process ends.
    pub fn run(self) -> std::io::Result<Infallible> {
        self.listener.set_nonblocking(true)?;
        tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()?
            .block_on(async {
                let (listener, places) = (
                    tokio::net::TcpListener::from_std(self.listener)?,
                    Arc::new(Semaphore::new(MOST_CONNECTIONS)),
                );
                loop {
                    let place = places.clone().acquire_owned().await;
                    let Ok((stream, _)) = listener.accept().await else {
                        tokio::time::sleep(Duration::from_millis(100)).await;
                        continue;
                    };
                    _ = stream.set_nodelay(true);
                    let api = self.api.clone();
                    let service = hyper::service::service_fn(move |request| {
                        let api = api.clone();
                        async move { Ok::<_, Infallible>(respond(request, self.port, api).await) }
                    });
                    tokio::spawn(async move {
                        _ = http1::Builder::new()
                            .timer(TokioTimer::new())
                            .header_read_timeout(PATIENCE)
                            .serve_connection(TokioIo::new(stream), service)
                            .await;
                        drop(place);
                    });
                }
            })
    }
}

fn answer(status: StatusCode, content_type: &str, body: impl Into<Bytes>) -> Answer {
    let headers = [
        ("content-type", content_type),
        ("content-security-policy", POLICY),
        ("x-content-type-options", "nosniff"),
        ("cache-control", "no-store"),
    ];
    let builder = headers.into_iter().fold(
        Response::builder().status(status),
        |builder, (name, value)| builder.header(name, value),
    );
    builder
        .body(Full::new(body.into()))
        .expect("the headers are valid")
}

fn json(status: StatusCode, body: &impl serde::Serialize) -> Answer {
    answer(
        status,
        "application/json",
        serde_json::to_vec(body).expect("answers have only string keys"),
    )
}

fn refusal(status: StatusCode, message: impl Into<String>) -> Answer {
    json(status, &FormError::new(message))
}

async fn respond(request: Request<Incoming>, port: u16, api: Arc<Mutex<Api>>) -> Answer {
    let header = |name| {
        request
            .headers()
            .get(name)
            .map(|value| value.to_str().unwrap_or_default())
    };
    // Another site's name may be made to resolve to this machine, and its pages may post here.
    let host = header(HOST).unwrap_or_default();
    let is_own_host = ["127.0.0.1", "localhost"]
        .iter()
        .any(|name| host == format!("{name}:{port}") || port == 80 && host == *name);
    if !is_own_host || header(ORIGIN).is_some_and(|origin| origin != format!("http://{host}")) {
        return refusal(
            StatusCode::FORBIDDEN,
            "only the explorer's own page is served",
        );
    }
    match (request.method(), request.uri().path()) {
        (&Method::POST, "/api")
            if header(CONTENT_TYPE).is_some_and(|sort| sort.starts_with("application/json")) =>
        {
            work(request.into_body(), api).await
        }
        (&Method::POST, "/api") => {
            refusal(StatusCode::UNSUPPORTED_MEDIA_TYPE, "a request must be JSON")
        }
        (method, path) => match asset(path).filter(|_| method == Method::GET) {
            Some((content_type, text)) => answer(StatusCode::OK, content_type, text),
            None => refusal(StatusCode::NOT_FOUND, "there is no such page"),
        },
    }
}

/// When the page gives up a request, its connection closes and this is dropped with the future.
struct CancelOnDrop(Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

async fn work(body: Incoming, api: Arc<Mutex<Api>>) -> Answer {
    let request = match timeout(PATIENCE, Limited::new(body, MOST_REQUEST_BYTES).collect()).await {
        Ok(Ok(body)) => serde_json::from_slice(&body.to_bytes()),
        Ok(Err(_)) => {
            return refusal(
                StatusCode::PAYLOAD_TOO_LARGE,
                format!("a request may have {MOST_REQUEST_BYTES} bytes"),
            );
        }
        Err(_) => {
            return refusal(
                StatusCode::REQUEST_TIMEOUT,
                "the request did not arrive in time",
            );
        }
    };
    let request = match request {
        Ok(request) => request,
        Err(error) => {
            return refusal(
                StatusCode::BAD_REQUEST,
                format!("the request is malformed: {error}"),
            );
        }
    };
    let guard = CancelOnDrop(Arc::default());
    let (mut api, cancelled) = (api.lock_owned().await, guard.0.clone());
    match timeout(
        LONGEST_WORK,
        tokio::task::spawn_blocking(move || api.answer(request, cancelled)),
    )
    .await
    {
        Ok(Ok(Ok(answer))) => json(StatusCode::OK, &answer),
        Ok(Ok(Err(error))) => json(StatusCode::UNPROCESSABLE_ENTITY, &error),
        Ok(Err(_)) => refusal(
            StatusCode::INTERNAL_SERVER_ERROR,
            "this is a bug; the terminal has its details",
        ),
        Err(_) => refusal(
            StatusCode::SERVICE_UNAVAILABLE,
            "this takes over a minute; use `basins render`",
        ),
    }
}

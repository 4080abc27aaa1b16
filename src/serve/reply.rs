//! Answers and refusals.

use bytes::Bytes;
use http_body_util::Full;
use hyper::{
    StatusCode,
    header::{self, HeaderValue},
};
use serde::Serialize;
use serde_json::json;
use std::fmt::Display;

pub type Reply = hyper::Response<Full<Bytes>>;
pub type Outcome = Result<Reply, Refusal>;

pub const JSON: &str = "application/json";
pub const TEXT: &str = "text/plain; charset=utf-8";

pub fn of_type(media_type: &'static str, body: impl Into<Bytes>) -> Reply {
    let mut reply = Reply::new(Full::new(body.into()));
    set(&mut reply, header::CONTENT_TYPE, media_type);
    set(&mut reply, header::X_CONTENT_TYPE_OPTIONS, "nosniff");
    reply
}

pub fn json(value: &impl Serialize) -> Reply {
    let mut body = serde_json::to_vec(value).expect("every key is a string");
    body.push(b'\n');
    of_type(JSON, body)
}

pub fn set(reply: &mut Reply, name: header::HeaderName, value: &'static str) {
    reply
        .headers_mut()
        .insert(name, HeaderValue::from_static(value));
}

/// Why a request gets no answer.
#[derive(Clone, Debug)]
pub struct Refusal {
    status: StatusCode,
    reason: String,
    /// The methods that would have done.
    allowed: Option<&'static str>,
    /// Where in an expression the mistake is.
    position: Option<usize>,
}

impl Refusal {
    pub fn new(status: StatusCode, reason: impl Display) -> Self {
        // A reason may quote the request, which may be huge.
        let reason = format!("{:.1000}", reason.to_string());
        Self {
            status,
            reason,
            allowed: None,
            position: None,
        }
    }

    pub fn invalid(reason: impl Display) -> Self {
        Self::new(StatusCode::BAD_REQUEST, reason)
    }

    pub fn busy(reason: impl Display) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, reason)
    }

    pub fn fault() -> Self {
        let reason = "lexhead failed on this request; its standard error says how";
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, reason)
    }

    pub fn wrong_method(allowed: &'static str) -> Self {
        let reason = format!("this address takes only {allowed}");
        Self {
            allowed: Some(allowed),
            ..Self::new(StatusCode::METHOD_NOT_ALLOWED, reason)
        }
    }

    pub fn at(mut self, position: usize) -> Self {
        self.position = Some(position);
        self
    }

    pub fn into_reply(self, as_json: bool) -> Reply {
        let mut reply = match (as_json, self.position) {
            (true, None) => json(&json!({ "error": self.reason })),
            (true, Some(position)) => json(&json!({ "error": self.reason, "position": position })),
            (false, _) => of_type(TEXT, self.reason + "\n"),
        };
        *reply.status_mut() = self.status;
        if let Some(allowed) = self.allowed {
            set(&mut reply, header::ALLOW, allowed);
        }
        if self.status == StatusCode::SERVICE_UNAVAILABLE {
            set(&mut reply, header::RETRY_AFTER, "1");
        }
        reply
    }
}

impl From<lexhead::Error> for Refusal {
    fn from(error: lexhead::Error) -> Self {
        match error {
            lexhead::Error::Input {
                file, line, cause, ..
            } => Self::invalid(format!("{file} {line}: {cause}")),
            other => Self::invalid(other),
        }
    }
}

//! Fetching a URL.

use anyhow::Result;
use std::{io::Read, time::Duration};

/// For a server to begin its answer.
const RESPONSE_TIMEOUT: Duration = Duration::from_secs(30);
const BODY_TIMEOUT: Duration = Duration::from_secs(3600);

/// The body at a URL, with its length if the server gives that.
pub fn open(url: &str) -> Result<(Box<dyn Read>, Option<u64>)> {
    // It fails only if it has been done before. The provider is deprecated for lacking
    // post-quantum ciphers, which a public file does not need.
    #[allow(deprecated)]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let request = ureq::get(url)
        .config()
        .timeout_connect(Some(RESPONSE_TIMEOUT))
        .timeout_recv_response(Some(RESPONSE_TIMEOUT))
        .timeout_recv_body(Some(BODY_TIMEOUT));
    let body = request.build().call()?.into_body();
    let length = body.content_length();
    Ok((Box::new(body.into_reader()), length))
}

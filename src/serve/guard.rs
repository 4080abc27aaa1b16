//! Keeps other sites' pages away from a server on loopback.
//!
//! Such a page can post to us, which its `Origin` gives away. Or it can point its own name at
//! 127.0.0.1 and read our answers, which its `Host` gives away.

use super::reply::Refusal;
use hyper::{
    StatusCode,
    header::{HOST, HeaderMap, ORIGIN},
    http::uri::Authority,
};
use std::net::{IpAddr, SocketAddr};

/// A server on any other address cannot know by what names it is reached.
pub fn applies_to(address: SocketAddr) -> bool {
    address.ip().to_canonical().is_loopback()
}

pub fn check(headers: &HeaderMap) -> Result<(), Refusal> {
    let forbid = |reason| Err(Refusal::new(StatusCode::FORBIDDEN, reason));
    let mut hosts = headers.get_all(HOST).iter().map(|host| host.to_str());
    let host = match (hosts.next(), hosts.next()) {
        (Some(Ok(host)), None) if is_loopback(host) => host,
        _ => return forbid("the Host header must be localhost or a loopback address"),
    };
    let is_ours = |origin: &[u8]| {
        origin
            .strip_prefix(b"http://")
            .is_some_and(|rest| rest.eq_ignore_ascii_case(host.as_bytes()))
    };
    if headers
        .get_all(ORIGIN)
        .iter()
        .all(|origin| is_ours(origin.as_bytes()))
    {
        Ok(())
    } else {
        forbid("pages of another Origin may not use this server")
    }
}

/// Any port will do, since a tunnel may have another than ours.
fn is_loopback(host: &str) -> bool {
    let Ok(authority) = host.parse::<Authority>() else {
        return false;
    };
    let name = authority.host().trim_matches(['[', ']']);
    !host.contains('@')
        && (name.eq_ignore_ascii_case("localhost")
            || name
                .parse::<IpAddr>()
                .is_ok_and(|address| address.to_canonical().is_loopback()))
}

//! A server of our own on a free loopback port, and a bare HTTP client for it.
#![cfg(feature = "serve")]

use serde_json::Value;
use std::{
    fmt::Display,
    io::{BufRead, BufReader, Read, Write},
    net::TcpStream,
    process::Child,
    time::Duration,
};

pub struct Server {
    pub process: Child,
    pub port: u16,
}

impl Server {
    pub fn start(options: &[&str]) -> Self {
        let arguments = [&["serve", "--port", "0"], options].concat();
        let mut process = crate::common::command(&arguments).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap())
            .read_line(&mut line)
            .unwrap();
        let port = line.trim_end().trim_end_matches('/').rsplit(':').next();
        let port = port.unwrap().parse().expect("the server says its address");
        Self { process, port }
    }

    /// Connects and sends these bytes.
    pub fn send(&self, bytes: impl AsRef<[u8]>) -> TcpStream {
        let mut stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        stream
            .set_read_timeout(Some(Duration::from_secs(60)))
            .unwrap();
        stream.write_all(bytes.as_ref()).unwrap();
        stream
    }

    fn begin(&self, head: &str, body: &[u8]) -> TcpStream {
        let head = format!("{head}\r\nContent-Length: {}\r\n\r\n", body.len());
        self.send([head.as_bytes(), body].concat())
    }

    pub fn exchange(&self, head: &str, body: &[u8]) -> Answer {
        Answer::read(&self.begin(head, body))
    }

    pub fn get(&self, path: &str) -> Answer {
        self.exchange(&format!("GET {path} HTTP/1.1\r\nHost: localhost"), b"")
    }

    /// Posts without waiting for the answer.
    pub fn submit(&self, path: &str, body: impl Display) -> TcpStream {
        let head = format!("POST {path} HTTP/1.1\r\nHost: localhost");
        self.begin(&head, body.to_string().as_bytes())
    }

    pub fn post(&self, path: &str, body: impl Display) -> Answer {
        Answer::read(&self.submit(path, body))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub body: String,
}

impl Answer {
    pub fn read(stream: &TcpStream) -> Self {
        let mut reader = BufReader::new(stream);
        let lines = (&mut reader).lines().map(Result::unwrap);
        let head = Vec::from_iter(lines.take_while(|line| !line.is_empty()));
        let length = head
            .iter()
            .find_map(|line| line.strip_prefix("content-length: "));
        let mut body = vec![0; length.unwrap().parse().unwrap()];
        reader.read_exact(&mut body).unwrap();
        Self {
            status: head[0].split(' ').nth(1).unwrap().parse().unwrap(),
            body: String::from_utf8(body).unwrap(),
        }
    }

    #[track_caller]
    pub fn ok(self) -> Value {
        assert_eq!(self.status, 200, "{}", self.body);
        serde_json::from_str(&self.body).unwrap()
    }

    #[track_caller]
    pub fn refused(self, status: u16, reason: &str) {
        assert!(
            self.status == status && self.body.contains(reason),
            "wanted {status} with `{reason}`, but got {} with {:.300}",
            self.status,
            self.body
        );
    }
}

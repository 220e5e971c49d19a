//! The day on disk, in SQLite. Every write is one transaction, and is synced before it returns.

use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::{Connection, ErrorCode, OpenFlags, OptionalExtension, Transaction, params};
use serde::Serialize;

use super::backlog::File;
use super::clock::DayClock;
use super::edition::{Edition, Past};
use super::identity::Identity;
use crate::error::{Error, Result};
use crate::formats::json;

/// The format's version, which is SQLite's `user_version`.
const VERSION: i32 = 1;
/// SQLite's `application_id`.
const MARK: i32 = i32::from_be_bytes(*b"CLRT");
/// A server that has just been killed may hold its lock for a moment.
const LOCK_WAIT: Duration = Duration::from_secs(2);

const TABLES: &str = "
    CREATE TABLE day (id TEXT NOT NULL, problem TEXT NOT NULL, clock TEXT NOT NULL) STRICT;
    CREATE TABLE plan (version INTEGER NOT NULL, files INTEGER NOT NULL, past TEXT NOT NULL, json TEXT NOT NULL) STRICT;
    CREATE TABLE files (number INTEGER PRIMARY KEY, json TEXT NOT NULL) STRICT;
    CREATE TABLE event_ids (id TEXT PRIMARY KEY, file INTEGER NOT NULL) STRICT, WITHOUT ROWID;";

pub(crate) struct Store {
    connection: Connection,
    path: PathBuf,
}

/// What stays the same all day.
pub(super) struct Head {
    pub id: String,
    pub problem: Identity,
    pub clock: DayClock,
}

/// A day as a store has it.
pub(crate) struct Saved {
    pub(super) head: Head,
    pub(super) version: u64,
    /// How many files the plan takes into account.
    pub(super) files: u64,
    pub(super) past: Past,
    pub plan: String,
    pub(super) backlog: Vec<File>,
}

fn text(value: &impl Serialize) -> rusqlite::Result<String> {
    serde_json::to_string(value).map_err(|error| rusqlite::Error::ToSqlConversionFailure(error.into()))
}

fn failure(path: &Path, error: rusqlite::Error) -> Error {
    let cause = match error.sqlite_error_code() {
        Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => {
            "another program has this store open".to_owned()
        }
        Some(ErrorCode::NotADatabase) => "this is not a store of cellroute".to_owned(),
        Some(ErrorCode::CannotOpen) => {
            "it cannot be opened; does its folder exist, and take new files?".to_owned()
        }
        Some(ErrorCode::SystemIoFailure) => format!("{error}; is the disk full?"),
        _ => error.to_string(),
    };
    Error::new(cause).in_file(path)
}

impl Store {
    /// Locks the store for this process, and gives its day if it has one yet.
    pub fn open(path: &Path) -> Result<(Self, Option<Saved>)> {
        let connect = || {
            // SQLite takes some names for a URI or for memory, but no absolute path.
            let absolute =
                std::path::absolute(path).map_err(|_| rusqlite::Error::InvalidPath(path.into()))?;
            let connection = Connection::open_with_flags(absolute, OpenFlags::default())?;
            connection.busy_timeout(LOCK_WAIT)?;
            connection.execute_batch(
                "PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;",
            )?;
            let [mark, version, schema] = ["application_id", "user_version", "schema_version"]
                .map(|name| connection.pragma_query_value(None, name, |row| row.get::<_, i32>(0)));
            Ok((connection, mark?, version?, schema?))
        };
        let (connection, mark, version, schema) = connect().map_err(|error| failure(path, error))?;
        let cause = match (mark, version) {
            (MARK, VERSION) => None,
            (0, 0) if schema == 0 => None,
            (MARK, _) => Some(format!("this release reads version {VERSION} of the store, not {version}")),
            _ => Some("this is not a store of cellroute".to_owned()),
        };
        if let Some(cause) = cause {
            return Err(Error::new(cause).in_file(path));
        }
        let store = Self { connection, path: path.to_owned() };
        let lock = "PRAGMA journal_mode = WAL; BEGIN EXCLUSIVE; COMMIT;";
        store.connection.execute_batch(lock).map_err(|error| failure(path, error))?;
        let saved = (mark == MARK).then(|| store.read().map_err(|error| error.in_file(path))).transpose()?;
        Ok((store, saved))
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    fn read(&self) -> Result<Saved> {
        let rows = || -> rusqlite::Result<_> {
            let day: (String, String, String) =
                self.connection.query_one("SELECT id, problem, clock FROM day", [], |row| row.try_into())?;
            let plan: (u64, u64, String, String) =
                self.connection
                    .query_one("SELECT version, files, past, json FROM plan", [], |row| row.try_into())?;
            let mut later =
                self.connection.prepare("SELECT number, json FROM files WHERE number > ? ORDER BY number")?;
            let files: rusqlite::Result<Vec<(u64, String)>> =
                later.query_map([plan.1], |row| row.try_into())?.collect();
            Ok((day, plan, files?))
        };
        let ((id, problem, clock), (version, files, past, plan), backlog) =
            rows().map_err(|error| failure(&self.path, error))?;
        let file =
            |(number, text): (u64, String)| Ok(File { number, record: json::parse(&text)?, ids: Vec::new() });
        Ok(Saved {
            head: Head { id, problem: json::parse(&problem)?, clock: json::parse(&clock)? },
            version,
            files,
            past: json::parse(&past)?,
            plan,
            backlog: backlog.into_iter().map(file).collect::<Result<_>>()?,
        })
    }

    fn write(&mut self, work: impl FnOnce(&Transaction) -> rusqlite::Result<()>) -> Result<()> {
        let commit = |transaction: Transaction| work(&transaction).and_then(|()| transaction.commit());
        self.connection.transaction().and_then(commit).map_err(|error| failure(&self.path, error))
    }

    /// Begins the day, or takes it up again.
    pub(super) fn begin(&mut self, head: &Head, edition: &Edition, is_new: bool) -> Result<()> {
        self.write(|transaction| {
            if is_new {
                transaction.execute_batch(TABLES)?;
                transaction.pragma_update(None, "application_id", MARK)?;
                transaction.pragma_update(None, "user_version", VERSION)?;
            }
            transaction.execute("DELETE FROM day", [])?;
            transaction.execute(
                "INSERT INTO day VALUES (?, ?, ?)",
                (&head.id, text(&head.problem)?, text(&head.clock)?),
            )?;
            // The plan that the day began with may have had events.
            let sources = edition.audit.plan.history.iter().flat_map(|update| &update.sources);
            for id in sources.filter_map(|source| source.id.as_ref()) {
                transaction.execute("INSERT OR IGNORE INTO event_ids VALUES (?, 0)", [id])?;
            }
            put_plan(transaction, edition)
        })
    }

    /// Adds `files`, and replaces the plan if one is given.
    pub(super) fn add(&mut self, files: &[File], plan: Option<&Edition>) -> Result<()> {
        self.write(|transaction| {
            plan.map(|edition| put_plan(transaction, edition)).transpose()?;
            for File { number, record, ids, .. } in files {
                transaction
                    .prepare_cached("INSERT INTO files VALUES (?, ?)")?
                    .execute(params![number, text(record)?])?;
                for id in ids {
                    transaction
                        .prepare_cached("INSERT INTO event_ids VALUES (?, ?)")?
                        .execute(params![id, number])?;
                }
            }
            Ok(())
        })
    }

    pub(super) fn has_event(&self, id: &str) -> Result<bool> {
        let query = self.connection.prepare_cached("SELECT 1 FROM event_ids WHERE id = ?");
        let found = query.and_then(|mut query| query.query_one([id], |_| Ok(())).optional());
        found.map(|found| found.is_some()).map_err(|error| failure(&self.path, error))
    }
}

fn put_plan(transaction: &Transaction, edition: &Edition) -> rusqlite::Result<()> {
    let Edition { version, files, past, json, .. } = edition;
    // The events of a file that was set aside may be sent again.
    if let Some(file) = past.journal.first().and_then(|entry| entry.set_aside).filter(|file| file == files) {
        transaction.execute("DELETE FROM event_ids WHERE file = ?", [file])?;
    }
    transaction.execute("DELETE FROM plan", [])?;
    let json = String::from_utf8_lossy(json);
    transaction
        .execute("INSERT INTO plan VALUES (?, ?, ?, ?)", params![version, files, text(past)?, json])
        .map(drop)
}

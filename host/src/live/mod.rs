//! A day that is run live: events come in, and the plan follows them. Nothing here knows HTTP.
//!
//! Two threads share the [`desk`]. [`intake`] vets each posted file and puts it into the [`store`].
//! [`planner`] replans with the whole [`backlog`], and publishes each verified plan as an [`Edition`].
//!
//! One rule ties them: *the backlog is always a sound update of the published plan*. A file that would
//! break it is refused or waits, and a new plan that would break it is dropped. So what is accepted can be
//! planned, also after a restart.

mod backlog;
mod clock;
mod desk;
mod edition;
mod identity;
mod intake;
mod opening;
mod planner;
mod replanner;
mod standstill;
mod store;

use std::sync::{Arc, mpsc};

use tokio::sync::{oneshot, watch};

pub(crate) use self::clock::{ClockChoice, DayClock};
use self::desk::Desk;
pub(crate) use self::desk::Status;
pub(crate) use self::edition::Edition;
use self::intake::Post;
pub(crate) use self::intake::{Receipt, Refusal};
pub(crate) use self::opening::Opening;
pub(crate) use self::replanner::Replanner;
pub(crate) use self::store::Store;
use crate::formats::events::Posted;

/// Takes a line for the operator.
pub(crate) type Log = fn(&str);

pub(crate) struct LiveDay {
    /// Random, and kept with the store. It tells this day from another of the same problem.
    pub id: String,
    pub clock: DayClock,
    desk: Arc<Desk>,
    posts: mpsc::SyncSender<Post>,
}

impl LiveDay {
    /// Answers once the file is safely stored, or is refused.
    pub async fn post(&self, file: Posted) -> Result<Receipt, Refusal> {
        let (reply, answer) = oneshot::channel();
        self.posts.try_send(Post { file, reply }).map_err(|_| Refusal::busy("too many posts are waiting"))?;
        answer.await.unwrap_or(Err(Refusal::Defect))
    }

    /// It is marked as changed for a new plan, and for trouble.
    pub fn status(&self) -> watch::Receiver<Status> {
        self.desk.status.subscribe()
    }

    pub fn edition(&self) -> Arc<Edition> {
        self.desk.status.borrow().edition.clone()
    }

    /// What a file without `now` would be dated.
    pub fn now(&self) -> u32 {
        self.desk.status.borrow().latest.max(self.clock.now().unwrap_or(0))
    }

    /// Leaves the store as a single file. Later posts are refused.
    pub fn close(&self) {
        self.desk.lock().store = None;
    }
}

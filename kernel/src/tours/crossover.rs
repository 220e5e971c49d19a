//! Common-cluster crossover of paths. A cluster is a run that visits the same cities, between the
//! same two, in both parents. The better parent takes the other's run wherever that is shorter.

use super::Instance;

/// The longest run that is looked for.
const LONGEST_RUN: usize = 200;

/// Both are permutations of the nodes. `rank` is scratch space, one entry per node.
pub(super) fn take_shorter_runs(instance: &Instance, child: &mut [u16], donor: &[u16], rank: &mut [u16]) {
    donor.iter().zip(0..).for_each(|(&node, at)| rank[node as usize] = at);
    let length = |run: &mut dyn Iterator<Item = &u16>| {
        run.scan(None, |from, &to| Some(from.replace(to).map_or(0, |from| instance.distance(from, to))))
            .sum::<i64>()
    };
    for start in 0..child.len().saturating_sub(1) {
        let origin = rank[child[start] as usize] as usize;
        let next = rank[child[start + 1] as usize] as usize;
        if next.abs_diff(origin) == 1 {
            continue;
        }
        let mut farthest = 0;
        for end in start + 1..child.len().min(start + LONGEST_RUN) {
            let at = rank[child[end] as usize] as usize;
            if child[end] < instance.salesmen || (at > origin) != (next > origin) {
                break;
            }
            farthest = at.abs_diff(origin).max(farthest);
            if farthest == end - start && farthest == at.abs_diff(origin) {
                let (own, run) = (&mut child[start..=end], &donor[at.min(origin)..=at.max(origin)]);
                let theirs =
                    if at > origin { length(&mut run.iter()) } else { length(&mut run.iter().rev()) };
                if theirs < length(&mut own.iter()) {
                    own.copy_from_slice(run);
                    if at < origin {
                        own.reverse();
                    }
                }
                break;
            }
        }
    }
}

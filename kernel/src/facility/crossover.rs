//! Common-cluster crossover of assignments. A cluster is a group of sites that serves the same
//! customers in both parents, so the child takes the cheaper side of each.

use super::assignment::Assignment;

/// `cluster` and `before` are scratch space, with an entry per site and per customer.
pub(super) fn take_cheaper_clusters(
    plan: &mut Assignment,
    mate: &[u16],
    cluster: &mut [u16],
    before: &mut [u16],
) {
    fn root(cluster: &mut [u16], mut site: u16) -> u16 {
        while cluster[site as usize] != site {
            cluster[site as usize] = cluster[cluster[site as usize] as usize];
            site = cluster[site as usize];
        }
        site
    }
    cluster.iter_mut().zip(0..).for_each(|(parent, site)| *parent = site);
    for (&mine, &theirs) in plan.sites.iter().zip(mate) {
        let (mine, theirs) = (root(cluster, mine), root(cluster, theirs));
        cluster[mine as usize] = theirs;
    }
    (0..cluster.len()).for_each(|site| cluster[site] = root(cluster, site as u16));
    before.copy_from_slice(plan.sites);
    for group in (0..cluster.len() as u16).filter(|&site| cluster[site as usize] == site) {
        let members = (0..mate.len()).filter(|&customer| cluster[mate[customer] as usize] == group);
        let score = plan.score;
        members.clone().for_each(|customer| plan.shift(customer, mate[customer]));
        if plan.score >= score {
            members.for_each(|customer| plan.shift(customer, before[customer]));
        }
    }
}

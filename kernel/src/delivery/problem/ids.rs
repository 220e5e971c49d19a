use crate::id::id;

id! {
    /// A depot, an order, or the place where a vehicle under way starts. A depot's is its place.
    NodeId
}

id! {
    /// A vehicle, by its index in the problem.
    VehicleId
}

id! {
    /// A kind of vehicle, by its rank in the fleet.
    KindId
}

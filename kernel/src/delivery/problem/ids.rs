use crate::id::id;

id! {
    /// A depot, an order, or another place where a vehicle starts or ends. A depot's is its place.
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

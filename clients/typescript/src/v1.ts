export * from "./generated/netd/v1/admin_service_pb.js";
export * from "./generated/netd/v1/agent_service_pb.js";
export * from "./generated/netd/v1/event_pb.js";
export * from "./generated/netd/v1/network_service_pb.js";
export * from "./generated/netd/v1/query_service_pb.js";
export * from "./generated/netd/v1/route_service_pb.js";
export * from "./generated/netd/v1/topology_pb.js";
export * from "./generated/netd/v1/tree_pb.js";
